#pragma once

#include "config/device.hpp"
#include "device/reading.hpp"

namespace signgate::device {

/// A variable's last value, how far it can be trusted, and the text that stands for it.
class Variable {
 public:
  enum class Quality { missing, good, stale, bad };

  explicit Variable(const config::Variable& config) : config_(&config) {}

  /// An error leaves the variable as it was.
  Result<> set(const Reading& reading, TimePoint now);

  /// True if it has just turned stale.
  bool expire(TimePoint now);
  TimePoint stale_at() const;

  const config::Variable& config() const { return *config_; }
  Quality quality() const { return quality_; }
  bool good() const { return quality_ == Quality::good; }
  TimePoint updated() const { return updated_; }

  /// As it arrived.
  const std::string& raw() const { return raw_; }
  /// After scaling, if it is a number.
  std::optional<double> number() const { return number_; }
  /// What a sign shows for it now.
  const std::string& display() const { return good() ? display_ : config_->placeholder; }

  Json to_json() const;

 private:
  const config::Variable* config_;
  Quality quality_ = Quality::missing;
  TimePoint updated_ = long_ago;
  std::string raw_;
  std::string display_;
  std::optional<double> number_;
};

}  // namespace signgate::device
