#pragma once

#include "device/clock_keeper.hpp"
#include "families/alpha_industrial/queue.hpp"

namespace signgate::alpha_industrial {

/// Sets the sign's clock. Each of its three frames silences the wire and puts a page of its own
/// into the queue, so the queue is cleared afterwards, and the signs on a wire take turns.
class SignClock {
 public:
  enum class Part { time, date, weekday };

  SignClock(const device::Context& context, const Model& model, Queue& queue)
      : context_(context),
        model_(model),
        queue_(queue),
        requests_(model),
        keeper_(context, options_of(context.config).clock) {}

  device::ClockKeeper& keeper() { return keeper_; }
  const device::ClockKeeper& keeper() const { return keeper_; }

  void request() { requested_ = true; }
  bool is_requested() const { return requested_; }
  /// Starts a setting that is requested or due, once the other signs are done with theirs.
  void begin_if_due(device::Turn& turn, device::ClockUse use, TimePoint others_done_at);
  std::optional<Step> next_part();
  bool is_being_set() const { return part_.has_value(); }
  /// If it falls silent half way, the others do not wait for ever.
  TimePoint done_at() const { return done_at_; }

  /// After the `last` part the queue is cleared, as the manual asks.
  Step set(Part part, const LocalTime& time, bool twelve_hour, bool last);
  /// Is told of each frame that has left, as other signs on the wire may have taken it too.
  std::function<void(bool last)> on_frame;

 private:
  const device::Context& context_;
  const Model& model_;
  Queue& queue_;
  Requests requests_;
  device::ClockKeeper keeper_;
  std::optional<Part> part_;
  bool requested_ = false;
  TimePoint done_at_ = long_ago;
};

}  // namespace signgate::alpha_industrial
