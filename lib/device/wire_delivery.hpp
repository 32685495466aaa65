#pragma once

#include "bus/station.hpp"
#include "device/device.hpp"
#include "device/emergency_broadcast.hpp"
#include "device/idle_cache.hpp"

namespace signgate::device {

/// Delivers to a device on a bus. At each of its turns at the wire, it sends a probe if the Contact
/// needs one, or else the driver's next step, or else that of a waiting command.
class WireDelivery final : public bus::Station, private Delivery {
 public:
  WireDelivery(config::Device config, Wire& wire, EmergencyBroadcast& emergencies,
               const Device::Environment& environment);
  ~WireDelivery() override;

  Device& device() { return device_; }

  const std::string& name() const override { return device_.name(); }
  std::optional<bus::Transaction> next(Urgency urgency, TimePoint now) override;
  void finished(const bus::Outcome& outcome, TimePoint now) override;
  bool has_alarm() const override { return device_.is_alarmed() || driver_.must_hurry(); }
  bool has_emergency() const override { return driver_.has_emergency(); }
  TimePoint due() const override;
  bool is_frame_outdated(TimePoint now) const override;
  Health health() const override;
  void link_changed(bool up, TimePoint now) override;
  void overhear(ByteView broadcast) override;

 private:
  enum class Origin { probe, driver, command };
  struct InFlight {
    Step step;
    Origin origin;
    Urgency urgency;
    std::optional<TimePoint> parked_until;  // it waits for the disk, but not for ever
  };
  struct Making {
    TimePoint at;
    std::uint64_t lineup_revision = 0;
  };

  const Wire* wire() const override { return &wire_; }
  std::string place() const override;
  Availability availability() const override { return contact_.availability(); }
  void wake(Cause cause) override;

  std::optional<InFlight> choose(Turn& turn);
  std::optional<InFlight> choose_probe(const Turn& turn);
  InFlight as_probe(Step step, Urgency urgency) const;
  bool is_ready_to_leave(Turn& turn);
  void succeeded(const InFlight& done, const bus::Outcome& outcome, TimePoint now);
  void unanswered(const InFlight& done, TimePoint now);
  void note_availability(Availability before, std::string_view why_offline, TimePoint now);

  Wire& wire_;
  EmergencyBroadcast& emergencies_;
  Host& host_;
  IdleCache idle_cache_;
  Device device_;
  WireDriver& driver_;
  Contact contact_;
  std::optional<InFlight> in_flight_;
  Making made_;                                 // of that
  std::optional<InFlight> postponed_;           // behind the step that disowns the stored memory
  bus::ByUrgency<TimePoint> hold_off_until_{};  // after a failure, unless the lineup changes
  bus::ByUrgency<TimePoint> wake_times_{};
};

}  // namespace signgate::device
