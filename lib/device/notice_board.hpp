#pragma once

#include "device/lineup.hpp"

namespace signgate::device {

/// The id of the page that the `show` command posts without a name.
inline constexpr std::string_view show_page = "show";

/// A page that is posted at run time.
struct Notice {
  /// For the name that a command gives, which may be none.
  static std::string id_for(std::string_view name);

  std::string id;
  std::string markup;
  config::Priority priority = config::Priority::high;
  TimePoint posted_at = long_ago;
  TimePoint runs_out = never;  // by its ttl
  std::optional<WallTime> from;
  std::optional<WallTime> until;
  std::string schedule;  // empty: at all hours

  std::string name() const;
};

struct RefusedNotice {
  Notice notice;
  Error why;
};

/// One sign's notices, and which of them are in their time.
class NoticeBoard {
 public:
  static constexpr std::size_t most_notices = 1000;

  struct Entry {
    Notice notice;
    Page page;
    bool is_in_time = true;
    std::uint64_t revision = 0;  // differs once the notice does
  };
  using Entries = std::map<std::string, Entry, std::less<>>;

  explicit NoticeBoard(const Lineup& lineup) : lineup_(lineup) {}

  /// Follows the logic of a new plant file. Takes down the notices whose variables or schedules
  /// have gone, and returns them.
  std::vector<RefusedNotice> bind(const logic::Logic& logic);

  /// In place of any with that id. An error changes nothing.
  Result<> post(Notice notice);
  /// False if there is none.
  bool take_down(std::string_view id);

  void clock_was_set(const ClockSetting& setting);
  void update(TimePoint now);
  TimePoint due() const { return due_; }

  const Entries& entries() const { return entries_; }
  /// Those that are over by a calendar that may yet go back. They are kept, but not listed.
  const Entries& lapsed() const { return lapsed_; }
  const Entry* find(std::string_view id) const;
  /// In words, what it waits for. Empty if it is in its time.
  std::string why_waiting(const Notice& notice) const;

 private:
  Result<text::Markup> check(const Notice& notice) const;
  bool is_certainly_over(const Notice& notice, TimePoint now) const;
  void remove_ended(TimePoint now);
  /// Lowers `edge` to when that may change.
  bool is_in_time(const Notice& notice, WallTime wall, WallTime& edge) const;

  const Lineup& lineup_;
  std::uint64_t count_ = 0;
  const logic::Logic* logic_ = nullptr;
  Entries entries_;
  Entries lapsed_;
  TimePoint due_ = never;
};

}  // namespace signgate::device
