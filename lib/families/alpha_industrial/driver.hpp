#pragma once

#include "base/rate_limit.hpp"
#include "device/clock_keeper.hpp"
#include "families/alpha_industrial/programme.hpp"

namespace signgate::alpha_industrial {

class Driver final : public device::Driver {
 public:
  explicit Driver(device::Context context);

  bool can_answer() const override { return model_.acknowledges(); }
  Step probe() override;
  std::optional<Step> next(device::Turn& turn) override;
  void doubt() override;
  void forget() override;
  void renew_evidence() override { witness_fresh_ = false; }
  void release() override;
  void overhear(ByteView broadcast) override;
  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Words plan() const override;
  Demand demand() const override;
  std::optional<text::Panel> panel() const override { return model_.panel; }
  device::Capacity capacity() const override { return {Queue::capacity, 1}; }
  std::vector<device::HeldPage> pages() const override;
  text::Markup as_drawn(const text::Markup& markup) const override;
  Room room_for(const text::Markup& markup) const override;

  // For the commands.
  const Model& model() const { return model_; }
  const Layout& layout() const { return layout_; }
  const Requests& requests() const { return requests_; }
  const Programme& programme() const { return programme_; }
  Queue& queue() { return queue_; }
  bool twelve_hour() const { return clock_.twelve_hour(); }

  void change_orders(const std::function<void(Orders&)>& change);
  void resend_variable(int number);
  std::vector<const Driver*> neighbours() const;
  /// Of all that a broadcast device has not put there.
  void clear_queue();
  void load_now(int slot);
  void preview(Text text, TimePoint until);
  void repartitioned(int size);
  Step read_queue(bool whole);
  Step read_registers(int first, int count, Requests::Read use);

  enum class ClockPart { time, date, weekday };
  void sync_clock() { clock_part_ = ClockPart::time; }
  /// After the `last` part the queue is cleared, as the manual asks, and filled again.
  Step set_clock(ClockPart part, const LocalTime& time, bool twelve_hour, bool last);

 private:
  /// An item of the lineup, against what the sign holds.
  struct Standing {
    Programme::Item item;
    Forms forms;
    std::optional<int> ready;    // a slot with the right words
    std::optional<int> showing;  // a slot of it in the queue, right or not
  };

  void survey();
  std::vector<Cells*> company();
  std::optional<Step> choose(device::Turn& turn);
  std::optional<Step> establish();
  std::optional<Step> fix_queue();
  std::optional<Step> bring_on(const Standing& standing);
  std::optional<Step> serve_command(const device::Turn& turn);
  std::optional<Step> rewrite(device::Turn& turn);
  std::optional<Step> load(const Text& text);
  std::optional<Step> preload();
  std::optional<Step> repaint(device::Turn& turn);
  std::optional<Step> next_clock_step();
  std::optional<Step> check(device::Turn& turn);
  Step read_witness();
  Step probe_for_command();
  void lost_contents();

  Model model_;
  Layout layout_;
  Requests requests_;
  Cells cells_;
  Values values_;
  Queue queue_;
  Library library_;
  Programme programme_;
  device::ClockKeeper clock_;
  RateLimit rewrites_;
  Word witness_value_;

  std::vector<Standing> standings_;
  bool exclusive_ = false;
  std::pair<std::uint64_t, std::uint64_t>
      surveyed_{};  // the lineup's revisions; 0 when out of date

  enum class Witness { unread, absent, intact };
  Witness witness_ = Witness::unread;
  bool witness_fresh_ = false;  // read since the last frame that changed the messages
  bool heartbeat_owed_ = true;
  std::optional<ClockPart> clock_part_;
  std::vector<int> to_load_;  // slots that a command wants loaded now
  bool preloading_;
  bool repainted_ = false;  // a write-only sign is preloaded once, not at every repaint
  bool contents_in_doubt_ = true;
  bool witness_turn_ = false;
  int losses_in_a_row_ = 0;
  unsigned checks_ = 0;
  int last_read_size_ = 0;
  int probe_size_ = 0;
  std::size_t next_rewritten_ = 0;
  TimePoint next_check_ = long_ago;
  std::optional<TimePoint> next_repaint_;
};

}  // namespace signgate::alpha_industrial
