#pragma once

#include <any>

#include "config/key.hpp"

namespace signgate::config {

/// The keys that a family adds to its devices. They are in a struct with `keys()`, whose type only
/// that family knows. Its `check` may change the members: those that have a key are part of the
/// device's fingerprint.
class FamilyOptions {
 public:
  FamilyOptions() = default;

  template <class Options>
  static FamilyOptions of(Options defaults = {}) {
    FamilyOptions made;
    made.options_ = std::move(defaults);
    made.keys_ = [](std::any& options) { return std::any_cast<Options&>(options).keys(); };
    return made;
  }

  /// A device that comes from no plant file, as in a scan, has the defaults.
  template <class Options>
  const Options& as() const {
    static const Options defaults{};
    return options_.has_value() ? std::any_cast<const Options&>(options_) : defaults;
  }

  template <class Options>
  Options& edit() {
    if (!options_.has_value()) *this = of<Options>();
    return std::any_cast<Options&>(options_);
  }

  /// Bound to this object's members.
  Keys keys() { return keys_ != nullptr ? keys_(options_) : Keys{}; }
  /// For a tool that knows no family: as if the file said so. Does nothing if there is no such key.
  void set(std::string_view key, std::string_view typed);
  /// Differs when a member does.
  std::string text() const;

 private:
  std::any options_;
  Keys (*keys_)(std::any&) = nullptr;
};

}  // namespace signgate::config
