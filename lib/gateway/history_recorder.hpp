#pragma once

#include "device/device.hpp"
#include "store/history_event.hpp"

namespace signgate::gateway {

/// Puts what happens in the plant into the events of the history.
class HistoryRecorder {
 public:
  HistoryRecorder(WallClock wall_clock, std::function<void(const store::Event&)> tell)
      : wall_clock_(std::move(wall_clock)), tell_(std::move(tell)) {}

  void note(std::string event, std::string detail = "");
  void note_upload(std::string table, std::string detail, std::string by);
  void note(const logic::AlarmEvent& event, TimePoint now);
  void note(const device::Device& device, const device::FaceChange& change);
  void note(const device::Device& device, const device::DueChange& change, TimePoint now);
  /// A reload makes it afresh, or drops it.
  void note_retired(const device::Device& device);
  void note_availability(const device::Device& device);
  void note_result(const std::string& target, const device::Request& request,
                   const device::Verdict& verdict, TimePoint now);
  /// After a reload.
  void keep_only(const std::function<bool(const std::string& device)>& exists);

 private:
  void add(store::Event event);

  WallClock wall_clock_;
  std::function<void(const store::Event&)> tell_;
  std::set<std::string> offline_;
  RateLimit commands_{1000, 100ms};  // a flood of them must not push the alarms out of the history
  std::size_t commands_left_out_ = 0;
  RateLimit dues_{2000, 20ms};  // nor a storm on a thousand signs
  RateLimit lost_dues_{1, 1s};
};

}  // namespace signgate::gateway
