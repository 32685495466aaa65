#pragma once

#include "device/daily_limit.hpp"
#include "device/read_back.hpp"
#include "families/alpha_classic/layout.hpp"
#include "families/alpha_classic/requests.hpp"

namespace signgate::alpha_classic {

/// Sees to it that the sign's memory has the layout. That erases the sign, so it first asks what
/// the sign has and how much it can take. A sign that cannot be asked is taken to have the layout
/// that it was last sent.
class Allocator {
 public:
  Allocator(const device::Context& context, const Layout& layout, const Requests& requests,
            std::function<void()> erased);

  std::optional<Step> next(device::Turn& turn);
  bool is_laid_out() const { return stage_ == Stage::done; }
  bool was_refused() const { return stage_ == Stage::refused; }
  /// The sign's memory configuration. Without the layout, it is as other software left it.
  const Bytes& directory() const { return directory_; }

  void invalidate();
  /// The memory has been erased.
  void start_over();

  Json memory() const;
  void recall(const Json& memory);

 private:
  enum class Stage {
    unwanted,
    unknown,
    measure,
    wanted,
    erase,
    configure,
    read_errors,
    verify,
    done,
    refused
  };

  Step ask(bool after_writing);
  Step measure();
  std::optional<Step> begin(device::Turn& turn);
  void go_on_without_directory(TimePoint now);
  Step configure();
  bool shows_alarm() const;
  void failed();
  void refuse(std::string why, TimePoint now);
  std::string place() const;

  const device::Context& context_;
  const Layout& layout_;
  const Requests& requests_;
  std::function<void()> erased_;
  Duration erase_time_;
  Stage stage_;
  Bytes directory_;
  Bytes sent_;
  std::optional<std::size_t> memory_;
  device::ReadBack listing_;
  device::ReadBack measuring_;
  device::DailyLimit failures_;  // each has cost an erase
  bool needs_erase_ = false;     // a BetaBrite that missed the erase has the files, and stays dark
  bool has_failed_ = false;      // ever, so it may need longer before it takes a layout
  TimePoint retry_at_ = long_ago;
  bool had_alarm_ = false;
  TimePoint erase_allowed_at_ = long_ago;
};

}  // namespace signgate::alpha_classic
