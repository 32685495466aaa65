#pragma once

#include "base/error.hpp"
#include "bus/transaction.hpp"

namespace signgate::device {

/// One transaction, and what to do about its outcome. Whoever passes a step on may add to that, and
/// each addition runs after the earlier ones.
struct Step {
  using Action = std::function<void(TimePoint now)>;

  /// It has been answered, or sent if it takes no answer.
  Step& on_reply(const Action& action);
  /// The same, and not refused.
  Step& on_success(Action action);
  Step& on_refusal(Action action);
  /// No reply came. The device then counts as silent only if a probe says so too.
  Step& on_silence(Action action);
  /// After a success, this may yet fail the step.
  Step& require(std::function<Result<>()> condition);
  /// A refusal is no error, and to later additions it is a success.
  Step& ignore_refusal();

  bus::Transaction transaction;
  /// An error says that the device refused.
  std::function<Result<>(ByteView reply, TimePoint now)> take_reply = [](ByteView, TimePoint) {
    return Result<>();
  };
  Action take_silence;
  /// Called if it was answered, but not at the first attempt.
  std::function<void()> missed_once;
  /// For a command's later steps: finishes the frame from what the earlier ones read. False skips
  /// it.
  std::function<bool(bus::Transaction&)> prepare;
  bool persist_first = false;  // the driver's memory must be on disk before the frame leaves
  bool checked_later = false;  // it has no reply, but a later step of its command vouches for it
  bool is_evidence = false;    // though only a poll, its reply changes what is known of the face
};

using bus::Urgency;

/// A driver's chance at the wire.
class Turn {
 public:
  Turn(Urgency urgency, TimePoint now, bool awaited = false)
      : urgency(urgency), now(now), awaited(awaited) {}

  /// Whether that time has come. If not, the driver is asked again when it does.
  bool reached(TimePoint time) {
    if (now < time) wake_at(time);
    return now >= time;
  }

  void wake_at(TimePoint time) { wake_ = std::min(wake_, time); }
  void wake_on_the_minute(WallTime wall) { wake_at(now + 1min - wall.time_since_epoch() % 1min); }

  TimePoint wake() const { return wake_; }

  const Urgency urgency;
  const TimePoint now;
  const bool awaited;  // a command's result hangs on the sign being right

 private:
  TimePoint wake_ = never;
};

}  // namespace signgate::device
