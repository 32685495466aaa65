#include "access/guess_checker.hpp"

#include "access/secrets.hpp"
#include "text/unicode.hpp"

namespace signgate::access {

namespace {

constexpr std::size_t most_being_checked = 64;

bool is_token(const std::string& token, const std::string& given) {
  const auto digest = [](const std::string& it) { return digest_of({text::composed(trim(it))}); };
  return !trim(token).empty() && digest(token) == digest(given);
}

}  // namespace

GuessChecker::GuessChecker(boost::asio::io_context& loop, SteadyClock clock, Log& log)
    : clock_(std::move(clock)), log_(log), hashing_(loop, most_being_checked) {}

void GuessChecker::check(const std::string& address, const Credentials& given,
                         const std::string& credential, const Tell& tell) {
  if (salt_.empty()) salt_ = random_secret();
  const GuessLimit::Guesser guesser{
      address, given.name ? digest_of({text::case_folded(trim(*given.name))}) : ""};
  const std::string guess = digest_of({salt_, guesser.name, credential, given.secret});
  const bool* was_right = find_in(verdicts_, guess);
  // A script with an old password guesses nothing new, so it holds up nobody.
  if (was_right != nullptr && !*was_right) return tell({});
  if (auto* waiting = find_in(being_checked_, guess)) {
    if (waiting->size() == most_being_checked) return tell({.wait = 1s});
    return waiting->push_back(tell);
  }
  // Also for the right one, or the wait would tell it from the wrong ones.
  if (const Duration wait = limit_.wait_for(guesser, clock_()); wait > 0s)
    return tell({.wait = wait});
  if (was_right != nullptr) {
    limit_.note_right(guesser);
    return tell({.is_right = true});
  }
  if (given.name && hashing_.is_full()) return tell({.wait = 1s});

  limit_.charge(guesser, clock_());
  being_checked_[guess].push_back(tell);
  if (!given.name) return conclude(guess, guesser, is_token(credential, given.secret));
  hashing_.run([credential, secret = given.secret] { return is_password_of(credential, secret); },
               [this, guess, guesser](bool is_right) { conclude(guess, guesser, is_right); });
}

void GuessChecker::conclude(const std::string& guess, const GuessLimit::Guesser& guesser,
                            bool is_right) {
  constexpr std::size_t most_verdicts = 1000;
  if (verdicts_.size() == most_verdicts) verdicts_.clear();
  verdicts_[guess] = is_right;
  if (is_right) {
    limit_.refund(guesser, clock_());
    limit_.note_right(guesser);
  } else {
    // Without the name, which may be a password in the wrong box.
    log_.warn("sign-in", "a wrong name, password or token from " + guesser.address);
  }
  const auto waiting = being_checked_.extract(guess);
  for (const Tell& tell : waiting.mapped()) tell({.is_right = is_right});
}

}  // namespace signgate::access
