#pragma once

#include <deque>
#include <list>
#include <map>

#include "gateway/plant.hpp"

namespace signgate::console {

/// The recent past, in bounded memory: what changed, results, errors, frames and bus load.
class Recent final : public gateway::Listener {
 public:
  static constexpr Duration sample_interval = 2s;

  struct DeviceRecord {
    std::uint64_t revision = 0;
    std::uint64_t errors_seen = 0;
    std::list<std::string> results;  // as JSON
    std::list<std::string> errors;
    std::array<std::uint64_t, 5> result_counts{};  // by status
  };

  explicit Recent(const gateway::Plant& plant) : plant_(plant) {}

  /// Rises with each change of a device.
  std::uint64_t revision() const { return revision_; }
  /// Differs after a restart or a reload, when revisions mean nothing.
  std::int64_t epoch() const { return epoch_; }

  const DeviceRecord& of_device(const std::string& name) const { return devices_.at(name); }
  /// By table, and then by the kind of event.
  const std::map<std::pair<std::string, std::string_view>, std::uint64_t>& alarm_events() const {
    return alarm_events_;
  }
  Json samples_of(const std::string& bus) const;

  /// Frames are kept only for a bus that somebody has asked about lately.
  Json frames_of(const std::string& bus, const std::string& device, std::uint64_t since,
                 TimePoint now);

  void plant_changed() override;
  void device_changed(const device::Device& device) override;
  void point_changed(const device::Device& device, std::size_t /*point*/) override {
    device_changed(device);
  }
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void alarm_event(const logic::AlarmEvent& event) override {
    ++alarm_events_[{event.id.substr(0, event.id.find('/')), name_of(event.kind)}];
  }
  void frame(const bus::FrameEvent& event) override;
  void advance(TimePoint now) override;
  TimePoint due() const override { return next_sample_; }

 private:
  struct Sample {
    float load;
    std::uint32_t retries;
    std::uint32_t timeouts;
  };

  struct BusRecord {
    bus::Counters counted;
    std::deque<Sample> samples;
    std::list<Json> frames;
    TimePoint watched_until = long_ago;
  };

  const gateway::Plant& plant_;
  std::map<std::string, DeviceRecord> devices_;
  std::map<std::string, BusRecord, std::less<>> buses_;
  std::map<std::pair<std::string, std::string_view>, std::uint64_t> alarm_events_;
  std::uint64_t revision_ = 0;
  std::uint64_t frame_count_ = 0;
  std::int64_t epoch_ = 0;
  TimePoint next_sample_ = long_ago;
};

}  // namespace signgate::console
