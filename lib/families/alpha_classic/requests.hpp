#pragma once

#include "device/command.hpp"

namespace signgate::alpha_classic {

using device::Step;

inline constexpr Duration pause_after_write = 250ms;
inline constexpr Duration pause_after_reply = 100ms;

/// The steps that reach one sign.
class Requests {
 public:
  Requests(int address, bool answers) : address_(address), answers_(answers) {}

  using Use = std::function<Result<>(ByteView data, TimePoint now)>;

  /// Writes are never acknowledged.
  Step write(ByteView command, std::string meaning, std::function<void(TimePoint)> done = {},
             Duration pause = pause_after_write) const;
  Step read(ByteView command, std::string meaning, Use use = {},
            std::size_t longest_data = 32) const;

  /// Fails if the sign has a complaint, which it then forgets.
  Step read_errors() const;

  struct Memory {
    std::size_t total = 0;
    std::size_t free = 0;
  };
  Step read_memory(std::function<void(const Memory&)> use) const;

  bool answers() const { return answers_; }

 private:
  int address_;
  bool answers_;
};

}  // namespace signgate::alpha_classic
