#pragma once

#include <boost/core/noncopyable.hpp>
#include <unordered_map>

#include "device/room.hpp"
#include "device/wear_budget.hpp"

namespace signgate::device {

/// Decides which of a sign's active pages are up, whatever their kind and the sign's.
///
/// The pages of the top priority stand in one line, which goes round in their own order. The first
/// in line has its turn, and a page that has had a whole one makes way for one that waits. Turns
/// are counted by what has been on the face, as a sign may be slow or away. Where the sign goes
/// through its pages by itself, a page must also have been up for a whole round.
///
/// A page that has just come on may jump the line. The time that this takes from the line is a
/// debt, which only turns in line repay, so nothing that comes and goes can keep a page off.
///
///     absent ─► waiting ─► coming ─► showing ─► had_turn ─► served
///                  ▲──────────────── makes way ───────────────┘
class Rotation : boost::noncopyable {
 public:
  /// An active page, or an alarm that has ended unseen.
  struct Contender {
    Page page;                         // an alarm has no words yet
    std::uint64_t revision = 0;        // differs when its words may
    std::optional<TimePoint> came_on;  // if not when it was first offered
    bool has_ended = false;
    std::size_t entry = 0;  // for `write`
  };
  struct Length {
    Duration hold;
    Duration whole;  // longer if it scrolls
  };
  struct Sign {
    Capacity capacity;
    std::function<Page(const Contender&)> write;
    std::function<Length(const Page&)> turn_of;
  };
  enum class Change { none, next_turn, pages };

  /// A page that comes back this soon after it has ended chatters.
  static constexpr Duration calm = 30s;
  /// One that comes back later than this is really new, and no budget holds it back,
  /// unless it is a notice.
  static constexpr Duration memory = 1h;

  Rotation(Sign sign, Duration rotate_every) : sign_(std::move(sign)), usual_turn_(rotate_every) {}

  /// Whether see() would tell it anything.
  bool watches_face() const;
  /// The ids of the pages on the face; nothing while the sign is out of reach.
  void see(const std::optional<Words>& face, TimePoint now);
  /// Counts the turns up to now.
  void advance(TimePoint now);
  /// After advance(). `contenders` has the highest priority first. With `keep_words`, a notice that
  /// is up is not yet replaced by its successor.
  Change choose(const std::vector<Contender>& contenders, bool keep_words, TimePoint now);
  TimePoint due() const { return due_; }

  /// The pages that are up, in a lineup's order.
  const std::vector<Page>& pages() const { return pages_; }
  bool has_kept_words() const { return has_kept_words_; }
  bool has_seat(const std::string& id) const;
  /// Whether it has the top priority, up or not.
  bool takes_turns(const std::string& id) const;
  bool waits_for_budget(const std::string& id) const;
  bool was_seen_since(const std::string& id, TimePoint time) const;

 private:
  enum class State : std::uint8_t {
    absent,
    waiting,
    coming,    // in the lineup, but not yet on the face
    showing,   // and its turn is still to come
    had_turn,  // but not for a whole round of the sign's own
    served,
  };
  enum class Arrival : std::uint8_t { chattering, returning, really_new };

  /// Kept small: in a storm, each of hundreds of signs has one for each of a thousand alarms.
  struct Record {
    State state = State::absent;
    Arrival arrival = Arrival::really_new;
    bool has_been_up = false;
    bool is_winner = false;
    bool lacks_budget = false;   // when it last had room
    std::uint32_t round = 0;     // in which its next turn comes
    std::uint32_t edition = 0;   // of an alarm; of any other page, the revision of its words
    TimePoint since = long_ago;  // when it came on or, if it is absent, left
    TimePoint seen_at = long_ago;
    const Contender* contender = nullptr;  // during choose()
  };

  /// A page that is up.
  struct Seat {
    Record* record;
    Page page;
    std::uint64_t revision;  // of these words
    bool has_jumped = false;
    bool has_ended = false;
    TimePoint shown_at = never;  // since when it is on the face
    std::uint64_t shown_in_turn = 0;
  };
  using Seats = std::vector<const Seat*>;

  /// Whose time it is. Nobody's while the line rests, or the sign has yet to show its first.
  struct Turn {
    enum class Kind { in_line, jump, spotlight };
    Record* record = nullptr;
    Kind kind = Kind::in_line;
    TimePoint began;
  };

  // The turns, in rotation.cpp.
  void follow(const std::vector<Contender>& contenders, TimePoint now);
  void arrive(Record& record, const Contender& contender, TimePoint now);
  void forget_old_records(TimePoint now);
  TimePoint counts_as_seen_at(const Seat& seat) const;
  TimePoint turn_ends() const;
  void finish_turn(TimePoint now);
  void break_off_turn(TimePoint now);
  void go_to_back(Record& record) const;
  void begin_turn(TimePoint now);
  void line_up(TimePoint now);
  bool is_news(const Record& record, TimePoint now) const;
  bool may_interrupt(const Record& record) const;
  bool steps_aside(const Seat& seat) const;
  static bool is_ahead(const Record* a, const Record* b);

  // The seats, in rotation_seats.cpp.
  void renew_words(bool keep_words, TimePoint now);
  void unseat_what_does_not_fit(TimePoint now);
  void seat_those_in_line(TimePoint now);
  Seats yielding_to_line(const Record& record) const;
  bool is_winner_up() const;
  bool is_kept_off(const Record& record) const;
  static bool is_exempt(const Record& record);
  void let_newcomer_jump(TimePoint now);
  std::vector<Record*> newcomers(TimePoint now) const;
  static Record& newest_of(const std::vector<Record*>& candidates);
  bool try_jump(Record& record, TimePoint now);
  Seats yielding_to_newcomer(const Record& record) const;
  bool deserves_spotlight(const Record& record) const;
  bool try_pay_for_spotlight(const Record& record, TimePoint now);
  Room::Lack seat(Record& record, const Seats& yielding, WearBudget::Use use, TimePoint now);
  bool try_pay_for(const Page& page, WearBudget::Use use, TimePoint now);
  void unseat(Record& record, TimePoint now);
  const Seat* seat_of(const Record* record) const;

  static std::size_t key_of(const std::string& id) { return std::hash<std::string>()(id); }
  bool holds_one_text() const { return sign_.capacity.pages == 1; }
  /// Nothing is written to a sign that is out of reach.
  bool must_load(const Page& page) const { return is_in_reach_ && sign_.capacity.must_load(page); }

  Sign sign_;
  Duration usual_turn_;
  Room room_{sign_.capacity};
  std::unordered_map<std::size_t, Record> records_;  // by key_of() its id
  std::vector<Record*> line_;  // during choose(): those present, by priority and then in line
  std::vector<Seat> seats_;
  std::vector<Page> pages_;

  Turn turn_;
  std::uint32_t round_ = 0;
  std::uint64_t turns_ = 0;
  std::string last_;   // had the last turn
  std::string first_;  // the lineup begins with it
  Duration debt_{};
  bool has_kept_words_ = false;
  bool is_in_reach_ = true;
  std::size_t face_size_ = 0;
  std::size_t winning_alarms_ = 0;
  Change change_ = Change::none;
  std::optional<TimePoint> began_;
  TimePoint due_ = never;
};

}  // namespace signgate::device
