#include "device/step.hpp"

namespace signgate::device {
namespace {

void add(Step& step, Step::Action on_success, Step::Action on_refusal) {
  step.take_reply = [earlier = std::move(step.take_reply), on_success = std::move(on_success),
                     on_refusal = std::move(on_refusal)](ByteView reply, TimePoint now) {
    Result<> result = earlier(reply, now);
    const Step::Action& action = result ? on_success : on_refusal;
    if (action) action(now);
    return result;
  };
}

}  // namespace

Step& Step::on_reply(const Action& action) {
  add(*this, action, action);
  return *this;
}

Step& Step::on_success(Action action) {
  add(*this, std::move(action), nullptr);
  return *this;
}

Step& Step::on_refusal(Action action) {
  add(*this, nullptr, std::move(action));
  return *this;
}

Step& Step::on_silence(Action action) {
  take_silence = [earlier = std::move(take_silence), action = std::move(action)](TimePoint now) {
    if (earlier) earlier(now);
    action(now);
  };
  return *this;
}

Step& Step::require(std::function<Result<>()> condition) {
  take_reply = [earlier = std::move(take_reply), condition = std::move(condition)](ByteView reply,
                                                                                   TimePoint now) {
    return earlier(reply, now).and_then(condition);
  };
  return *this;
}

Step& Step::ignore_refusal() {
  take_reply = [earlier = std::move(take_reply)](ByteView reply, TimePoint now) {
    (void)earlier(reply, now);
    return Result<>();
  };
  return *this;
}

}  // namespace signgate::device
