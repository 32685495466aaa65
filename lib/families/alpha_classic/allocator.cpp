#include "families/alpha_classic/allocator.hpp"

#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {

Allocator::Allocator(const device::Context& context, const Layout& layout, const Requests& requests,
                     std::function<void()> erased)
    : context_(context),
      layout_(layout),
      requests_(requests),
      erased_(std::move(erased)),
      configuration_(join(layout.directory, "")),
      stage_(!may_lay_out(context.config) ? Stage::unwanted
             : requests.answers()         ? Stage::unknown
                                          : Stage::erase) {}

std::optional<Step> Allocator::next(device::Turn& turn) {
  // Meanwhile the priority file shows the truth, and an alarm should not wait for another attempt.
  if (stage_ == Stage::refused && turn.urgency == device::Urgency::poll && turn.reached(retry_at_))
    stage_ = Stage::unknown;
  switch (stage_) {
    case Stage::unknown: return ask(false);
    case Stage::verify: return ask(true);
    case Stage::erase:
      // A BetaBrite shows nothing unless this comes first.
      return requests_.write(
          "E$", "erase the memory",
          [this](TimePoint) {
            stage_ = Stage::configure;
            sent_.clear();
            context_.memory_changed();
            erased_();
          },
          2s);
    case Stage::configure:
      return requests_.write(
          "E$" + configuration_, "lay out the memory",
          [this](TimePoint) {
            stage_ = requests_.answers() ? Stage::verify : Stage::done;
            sent_ = configuration_;
            context_.memory_changed();
          },
          5s);
    default: return std::nullopt;
  }
}

Step Allocator::ask(bool after_writing) {
  Step step = requests_.read(
      "F$", "read the memory's layout", [this, after_writing](ByteView data, TimePoint now) {
        stage_ = layout_.is_met_by(data) ? Stage::done : Stage::erase;
        failures_ = stage_ == Stage::done ? 0 : failures_ + (after_writing ? 1 : 0);
        // One failure may be noise, or a power cut.
        if (!after_writing || failures_ < 2) return Json();
        stage_ = Stage::refused;
        retry_at_ = now + 1h;
        context_.report({ErrorCode::device_error,
                         "the sign did not take the layout, so changing values blink; it may have "
                         "too little memory for these messages and pictures"});
        return Json();
      });
  step.transaction.longest_reply = 1100;
  return step;
}

void Allocator::doubt() {
  if (stage_ == Stage::done && requests_.answers()) stage_ = Stage::unknown;
}

void Allocator::start_over() {
  if (stage_ != Stage::unwanted) stage_ = Stage::configure;
  sent_.clear();
  context_.memory_changed();
  erased_();
}

void Allocator::recall(Bytes sent) {
  sent_ = std::move(sent);
  if (stage_ == Stage::erase && layout_.is_met_by(sent_)) stage_ = Stage::done;
}

}  // namespace signgate::alpha_classic
