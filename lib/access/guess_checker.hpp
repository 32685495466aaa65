#pragma once

#include "access/guess_limit.hpp"
#include "base/log.hpp"
#include "base/slice.hpp"
#include "link/work_queue.hpp"

namespace signgate::access {

/// A user's name with a password; or no name, with the token.
struct Credentials {
  std::optional<std::string> name;
  std::string secret;
};

/// Says whether a password or a token is right: off the event loop, and slowly for one who guesses.
class GuessChecker {
 public:
  struct Verdict {
    bool is_right = false;
    Duration wait{};  // if it was not looked at: until it may be tried again
  };
  using Tell = std::function<void(const Verdict&)>;

  GuessChecker(boost::asio::io_context& loop, SteadyClock clock, Log& log);

  /// `credential` is the user's hash or the token, and empty if there is none.
  void check(const std::string& address, const Credentials& given, const std::string& credential,
             const Tell& tell);

 private:
  void conclude(const std::string& guess, const GuessLimit::Guesser& guesser, bool is_right);

  SteadyClock clock_;
  Log& log_;
  GuessLimit limit_;
  std::string salt_;                      // of the digests by which guesses are known
  std::map<std::string, bool> verdicts_;  // as a script gives its password with each request
  std::map<std::string, std::vector<Tell>> being_checked_;
  link::WorkQueue hashing_;
};

}  // namespace signgate::access
