#pragma once

#include <deque>

#include "device/command.hpp"

namespace signgate::device {

/// Keeps the lineup's one page, with its live values, on a sign that holds one text.
/// A family says only how a sheet becomes frames.
class OneTextDriver : public WireDriver {
 public:
  struct Sheet {
    std::string name;     // empty: the sign is to be blank
    text::Markup markup;  // literals, as the sign draws them
    Json pinned;          // or what a family's command put up, in that family's terms

    bool operator==(const Sheet&) const = default;
  };

  using WireDriver::WireDriver;

  Capacity capacity() override { return {.pages = 1}; }
  std::vector<HeldPage> pages() const override;
  void renew_evidence() override { repaint(); }
  void took_emergency_broadcast(ByteView /*frame*/) override { repaint(); }
  /// From now on the sign shows the active messages, or nothing.
  void release() override;
  Json orders() const override;
  void recall_orders(const Json& orders) override;

  /// Puts something up in place of the low-priority messages and `show`. Alarms go over it. At
  /// `until` it ends, or turns into `sequel`.
  Job pin(const std::string& command, Json what, TimePoint until = never, Json sequel = nullptr);

 protected:
  enum class Occasion {
    page,     // another page, or other words for it
    value,    // the same page with new values
    repair,   // the sign may have lost it
    routine,  // `repaint_every` has passed
  };

  /// Of the sheet that is being painted.
  Occasion occasion() const { return occasion_; }
  /// For a sign that wears: false puts off all but a new page, until the turn's next waking.
  virtual bool can_afford(Turn& /*turn*/) { return true; }

  /// No steps mean that the sign holds the sheet already.
  virtual std::deque<Step> paint(const Sheet& sheet) = 0;

  std::optional<Step> next_to_paint(Turn& turn);
  /// The sheet is to be painted again, at once.
  void repaint();
  /// The same, but only if `repaint_every` has passed: for what cannot be read back.
  void repaint_if_old(Turn& turn);
  /// The lineup's brightness as a level from 0 to `brightest`, when that has changed.
  std::optional<int> new_brightness(Turn& turn, int brightest);
  const std::optional<Sheet>& painted() const { return painted_; }
  /// For a sign that takes its whole text, with this much around it, for each change of a value.
  Traffic round_of_values(std::size_t overhead) const;

 private:
  const Lineup& lineup() const { return context().lineup; }
  std::optional<Page> wanted_page() const;
  void follow_lineup();
  void unpin();
  void go_on_to_sequel();
  std::optional<Sheet> wanted_sheet(Turn& turn) const;
  Duration scroll_time_of(const Sheet& sheet) const;
  std::optional<Step> next_step(TimePoint now);
  void finish(TimePoint now);

  Chore repaint_ = Chore::repaint(context().config.repaint_every);
  std::optional<int> brightness_;
  TimePoint next_dimming_ = long_ago;
  std::optional<Sheet> pinned_;
  TimePoint pinned_until_ = never;
  Json sequel_;
  bool pin_changed_ = false;
  bool has_painted_ = false;  // until then, a sign without messages is left as it is

  std::uint64_t revision_ = 0;  // of the lineup
  std::optional<Page> page_;    // as it was last painted, or begun to be
  bool urgent_ = true;
  Occasion occasion_ = Occasion::page;
  std::optional<Sheet> painted_;
  TimePoint painted_at_ = long_ago;

  Sheet in_flight_;
  std::deque<Step> steps_;
  TimePoint stepped_at_ = long_ago;
};

}  // namespace signgate::device
