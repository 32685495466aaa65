#pragma once

#include "device/family.hpp"

namespace signgate::device {

/// A driver without a wire, to ask about layout and looks.
class DryDriver {
 public:
  DryDriver(const config::Device& device, const config::Bus& bus, const Family& family);

  const Driver& operator*() const { return *driver_; }
  Driver* operator->() const { return driver_.get(); }

 private:
  Lineup lineup_;
  std::vector<Driver*> neighbours_;
  std::unique_ptr<Driver> driver_;
};

}  // namespace signgate::device
