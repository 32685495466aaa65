#pragma once

#include "device/command.hpp"
#include "device/face_tracker.hpp"

namespace signgate::device {

class Device;

/// What a device needs from the gateway. None of these may call back into a device.
class Host {
 public:
  virtual ~Host() = default;

  /// Its published state is out of date, and it may have work for its bus.
  virtual void changed(Device& device) = 0;
  virtual void point_changed(Device& device, std::size_t point) = 0;
  virtual void page_changed(Device& device, const FaceChange& change) = 0;
  virtual void finished(Device& device, const Request& request, const Verdict& verdict) = 0;

  enum class SaveWhen { later, soon, now };
  /// Asks for its state to be stored.
  virtual void save(Device& device, SaveWhen when) = 0;
  enum class Saved { not_yet, yes, failed };
  /// Of all that it asked to store `now`.
  virtual Saved saved(const Device& device) const = 0;
};

}  // namespace signgate::device
