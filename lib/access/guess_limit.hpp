#pragma once

#include <map>
#include <set>
#include <string>

#include "base/rate_limit.hpp"

namespace signgate::access {

/// Slows the guessing of passwords and of the token: for each address, and for each name.
class GuessLimit {
 public:
  static constexpr int free_for_an_address = 5;
  static constexpr int free_for_a_name = 20;
  static constexpr Duration interval = 3s;

  struct Guesser {
    std::string address;
    std::string name;

    bool operator<(const Guesser& other) const {
      return std::tie(address, name) < std::tie(other.address, other.name);
    }
  };

  /// Until its next attempt is looked at; 0 if it is now.
  Duration wait_for(const Guesser& guesser, TimePoint now) const;
  /// Before the guess is checked, so that many at once count too.
  void charge(const Guesser& guesser, TimePoint now);
  /// That guess was right.
  void refund(const Guesser& guesser, TimePoint now);
  /// Others' guesses at this name no longer hold up this address.
  void note_right(const Guesser& guesser);

 private:
  using Limits = std::map<std::string, RateLimit>;

  Limits by_address_;
  Limits by_name_;
  std::set<Guesser> proven_;
};

}  // namespace signgate::access
