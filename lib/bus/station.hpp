#pragma once

#include <optional>

#include "bus/transaction.hpp"

namespace signgate::bus {

/// What the scheduler sees of a device. A station has one transaction under way at most.
class Station {
 public:
  virtual ~Station() = default;

  virtual const std::string& name() const = 0;

  /// The wire is free: its next frame of this urgency, built from the newest state.
  virtual std::optional<Transaction> next(Urgency urgency, TimePoint now) = 0;
  virtual void finished(const Outcome& outcome, TimePoint now) = 0;

  /// Whether its changes of pages must not wait, as they do for routine messages.
  virtual bool has_alarm() const { return false; }

  /// Whether they go before all else, and count against no share.
  virtual bool has_emergency() const { return false; }
  /// Whether its unanswered frame has been overtaken by events, so that a retry would be untrue.
  virtual bool is_frame_outdated(TimePoint /*now*/) const { return false; }

  /// When it will have work if nothing else happens, as of the last time that it had none.
  virtual TimePoint due() const { return never; }

  /// A device that does not answer is only probed, once each time, within a small share of the
  /// wire.
  enum class Health { answering, dead, unknown };
  virtual Health health() const { return Health::unknown; }

  virtual void link_changed(bool /*up*/, TimePoint /*now*/) {}
  virtual void overhear(ByteView /*broadcast*/) {}
};

}  // namespace signgate::bus
