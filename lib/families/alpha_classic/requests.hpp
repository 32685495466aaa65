#pragma once

#include "device/command.hpp"

namespace signgate::alpha_classic {

using device::Step;

inline constexpr Duration pause_after_write = 250ms;

/// The steps that reach one sign.
class Requests {
 public:
  Requests(int address, bool answers) : address_(address), answers_(answers) {}

  using Use = std::function<Result<Json>(ByteView data, TimePoint now)>;

  /// Writes are never acknowledged.
  Step write(ByteView command, std::string meaning, std::function<void(TimePoint)> done = {},
             Duration pause = pause_after_write) const;
  Step read(ByteView command, std::string meaning, Use use = {}) const;

  /// Fails if the sign has a complaint, which it then forgets.
  Step read_errors() const;

  bool answers() const { return answers_; }

 private:
  int address_;
  bool answers_;
};

}  // namespace signgate::alpha_classic
