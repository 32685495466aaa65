#pragma once

#include "base/backoff.hpp"
#include "device/driver.hpp"

namespace signgate::device {

/// Whether one way of reading a device back is of any use. A real device may not answer it, or not
/// as we expect; the driver then goes on blind, and tries it again ever more rarely.
class ReadBack {
 public:
  explicit ReadBack(bool wanted = true) : wanted_(wanted) { start_afresh(); }

  bool is_useful() const { return useful_; }
  bool has_worked() const { return has_worked_; }
  /// It is useless, though the plant file has not switched it off.
  bool has_stopped_working() const { return wanted_ && !useful_; }
  bool is_worth_trying(Turn& turn) const { return useful_ || turn.reached(retry_at_); }

  void agreed() {
    start_afresh();
    has_worked_ = true;
  }

  /// A few in a row make it useless, as one may be noise or a power cut.
  void failed(TimePoint now) {
    ++failures_;
    if (useful_ && failures_ < most_failures) return;
    useful_ = false;
    retry_at_ = now + rest_.next();
  }

  /// It answers, but not truly, so trying again would only mislead.
  void give_up() {
    useful_ = false;
    retry_at_ = never;
  }

  void start_afresh() {
    useful_ = wanted_;
    failures_ = 0;
    rest_.reset();
    retry_at_ = never;
  }

  /// Makes silence count as a failure. Until the read has worked, silence is no fault of the
  /// device's either.
  Step watch(Step read) {
    read.transaction.reply_optional = !useful_ || !has_worked_;
    read.on_silence([this](TimePoint now) { failed(now); });
    return read;
  }

 private:
  static constexpr int most_failures = 3;

  bool wanted_;
  bool useful_ = false;
  bool has_worked_ = false;
  int failures_ = 0;
  Backoff rest_{5s, 1h};
  TimePoint retry_at_ = never;
};

/// For what the gateway cannot find out by itself.
inline Error needs_verifying(std::string_view trouble) {
  return error_of(ErrorCode::device_error,
                  "{}; 'signgate verify' finds the keys that this sign needs", trouble);
}

}  // namespace signgate::device
