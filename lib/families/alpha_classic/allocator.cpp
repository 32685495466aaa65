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
      stage_(requests.answers()            ? Stage::unknown
             : may_lay_out(context.config) ? Stage::erase
                                           : Stage::unwanted) {}

std::optional<Step> Allocator::next(device::Turn& turn) {
  // Meanwhile the priority file shows the truth, and an alarm should not wait for another attempt.
  if (stage_ == Stage::refused && turn.urgency == device::Urgency::poll && turn.reached(retry_at_))
    stage_ = Stage::unknown;
  switch (stage_) {
    case Stage::unknown: return ask(false);
    case Stage::clear_errors:
      return requests_.write("E4", "clear the error register",
                             [this](TimePoint) { stage_ = Stage::erase; });
    case Stage::erase:
      // A BetaBrite shows nothing unless this comes first.
      return requests_.write(
          "E$", "erase the memory", [this](TimePoint) { start_over(); }, 2s);
    case Stage::configure:
      return requests_.write(
          "E$" + configuration_, "lay out the memory",
          [this](TimePoint) {
            stage_ = requests_.answers() ? Stage::read_errors : Stage::done;
            sent_ = configuration_;
            context_.memory_changed();
          },
          5s);
    case Stage::read_errors: {
      Step step = requests_.read_errors();
      step.then = [this, then = std::move(step.then)](ByteView reply, TimePoint now) {
        stage_ = Stage::verify;
        if (!then(reply, now)) failed(now);
        return Json();
      };
      return step;
    }
    case Stage::verify: return ask(true);
    default: return std::nullopt;
  }
}

Step Allocator::ask(bool after_writing) {
  Step step = requests_.read("F$", "read the memory's layout",
                             [this, after_writing](ByteView data, TimePoint now) {
                               first_file_size_ = first_file_size(data);
                               if (!may_lay_out(context_.config)) {
                                 stage_ = Stage::unwanted;
                               } else if (layout_.is_met_by(data)) {
                                 stage_ = Stage::done;
                                 failures_ = 0;
                               } else if (after_writing) {
                                 failed(now);
                               } else {
                                 stage_ = Stage::clear_errors;
                               }
                               return Json();
                             });
  step.transaction.longest_reply = 1100;
  return step;
}

void Allocator::failed(TimePoint now) {
  // One failure may be noise, or a power cut.
  stage_ = ++failures_ < 2 ? Stage::clear_errors : Stage::refused;
  if (stage_ != Stage::refused) return;
  first_file_size_ = 0;
  retry_at_ = now + 1h;
  context_.report({ErrorCode::device_error,
                   "the sign did not take the layout, so changing values blink; it may have too "
                   "little memory for these messages and pictures"});
}

void Allocator::doubt() {
  if ((stage_ == Stage::done || stage_ == Stage::unwanted) && requests_.answers())
    stage_ = Stage::unknown;
}

void Allocator::start_over() {
  stage_ = Stage::configure;
  sent_.clear();
  context_.memory_changed();
  erased_();
}

std::string Allocator::place() const {
  return fmt::format("{} {}", context_.bus.name, *context_.config.address);
}

Json Allocator::memory() const { return {{"sent", sent_}, {"to", place()}}; }

void Allocator::recall(const Json& memory) {
  if (memory.at("to") == place()) sent_ = memory.at("sent").get<Bytes>();
  if (stage_ == Stage::erase && layout_.is_met_by(sent_)) stage_ = Stage::done;
}

}  // namespace signgate::alpha_classic
