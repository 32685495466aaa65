#pragma once

#include "device/wear_budget.hpp"
#include "families/alpha_industrial/checker.hpp"

namespace signgate::alpha_industrial {

/// Sets the wanted queue against what the sign holds, and says which frame comes next. On the way
/// the sign shows only pages that are active, with values that they have had since they came on.
class Planner {
 public:
  /// An item of the wanted queue, and where it is in the sign.
  struct Placement {
    WantedQueue::Item item;
    ValueForms forms;
    std::optional<int> ready;   // a slot with the right words and values
    std::optional<int> newest;  // the last one loaded with the right words that may be in the queue
    std::vector<int> queued;    // its slots that may be in the queue, right or not
  };

  Planner(const device::Context& context, const Model& model, WantedQueue& wanted_queue,
          SignState& sign, Checker& checker, device::WearBudget& budget)
      : context_(context),
        model_(model),
        wanted_queue_(wanted_queue),
        sign_(sign),
        checker_(checker),
        budget_(budget),
        rewrites_(3, options_of(context.config).rewrite_every) {}

  /// Brings the placements up to date, if anything has changed.
  void update_placements();
  /// What the sign holds has changed.
  void mark_outdated() { revisions_seen_ = {}; }
  /// The wanted queue's texts have changed.
  void start_over();
  const std::vector<Placement>& placements() const { return placements_; }

  /// With `clock_is_unset`, routine pages that show the clock stay off.
  std::optional<Step> change_pages(TimePoint now, bool clock_is_unset);
  /// Takes down a page that has certainly ended, without waiting for the new ones to go up.
  std::optional<Step> remove_what_is_over(TimePoint now);
  /// What is in the queue, or may be, and would take turns with an emergency.
  std::size_t rivals_of_emergency() const;
  /// Whether the first placement is in the queue, with whatever values.
  bool is_first_page_up() const;
  bool shows_clock() const;
  bool holds_page_back() const { return holds_page_back_; }
  /// For the values that no register or text variable can carry.
  std::optional<Step> rewrite(device::Turn& turn);

 private:
  /// How far a page has come since it became active, or visible.
  struct Activation {
    Bytes pattern;
    bool visible = false;
    TimePoint began;
    std::uint64_t register_frames = 0;
    std::uint64_t downloads = 0;
    bool is_over = false;
  };

  Placement place(WantedQueue::Item item) const;
  void note_activations(TimePoint now);
  std::optional<int> slot_to_show(const Placement& placement) const;
  bool must_wait(const Placement& placement, bool clock_is_unset) const;
  std::optional<Step> activate(const Placement& placement, TimePoint now);
  bool would_uncover(const MessageText& text) const;
  /// In the order in which they are to go.
  std::vector<int> ended_slots(bool keeps_old_words) const;
  std::optional<Step> remove_ended(bool keeps_old_words = true);
  Step remove_or_clear(int slot);
  Step with_preview_pause(Step step) const;

  const device::Context& context_;
  const Model& model_;
  WantedQueue& wanted_queue_;
  SignState& sign_;
  Checker& checker_;
  device::WearBudget& budget_;

  std::vector<Placement> placements_;
  bool exclusive_ = false;
  /// The revisions of the lineup's pages, of its values, and of the message slots.
  std::array<std::uint64_t, 3> revisions_seen_{};
  std::map<std::string, Activation> activations_;
  /// By first slot: the alarm that last came on there, to tell one that returns from a new one.
  std::map<int, std::uint64_t> occurrences_;
  bool holds_page_back_ = false;

  RateLimit rewrites_;
  std::size_t next_rewritten_ = 0;
  /// Just after the last download for a page; the next waits for a newer reading of the witness.
  TimePoint downloaded_at_ = long_ago;
  std::optional<TimePoint> rewrite_began_;
};

}  // namespace signgate::alpha_industrial
