#pragma once

#include <set>

#include "base/bytes.hpp"
#include "support/dice.hpp"

namespace signgate::test {

/// What a bad wire does to frames.
class Noise {
 public:
  explicit Noise(Dice& dice);

  Bytes request(const std::string& bus, Bytes bytes) {
    return damaged(bus, std::move(bytes), true);
  }
  /// Returns a delay.
  Duration reply(const std::string& bus, Bytes& bytes);
  void end() { rate_ = 0; }

  /// Whether a byte on that bus has turned into the end of a packet.
  bool has_forged_end(const std::string& bus) const { return ended_early_.contains(bus); }

 private:
  bool strikes() { return dice_.below(1000) < rate_; }
  Bytes damaged(const std::string& bus, Bytes bytes, bool request);

  Dice& dice_;
  std::size_t rate_;  // in a thousand frames
  std::set<std::string> ended_early_;
};

}  // namespace signgate::test
