#include "device/read_back.hpp"

namespace signgate::device {

void ReadBack::agreed() {
  start_afresh();
  has_worked_ = true;
}

void ReadBack::failed(TimePoint now) {
  ++failures_;
  if (useful_ && failures_ < most_failures) return;
  useful_ = false;
  retry_at_ = now + rest_.next();
}

void ReadBack::give_up() {
  useful_ = false;
  retry_at_ = never;
}

void ReadBack::start_afresh() {
  useful_ = wanted_;
  failures_ = 0;
  rest_.reset();
  retry_at_ = never;
}

Step ReadBack::watch(Step read) {
  read.transaction.reply_optional = !useful_ || !has_worked_;
  read.on_silence([this](TimePoint now) { failed(now); });
  return read;
}

Error needs_verifying(std::string_view trouble) {
  return error_of(ErrorCode::device_error,
                  "{}; 'signgate verify' finds the keys that this sign needs", trouble);
}

}  // namespace signgate::device
