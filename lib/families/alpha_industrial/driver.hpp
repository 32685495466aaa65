#pragma once

#include "device/family.hpp"
#include "families/alpha_industrial/reloader.hpp"
#include "families/alpha_industrial/sign_clock.hpp"

namespace signgate::alpha_industrial {

/// Decides which of its parts sends next, and tells them what other signs' frames did to this sign.
class Driver final : public device::WireDriver {
 public:
  explicit Driver(device::Context context);

  bool can_answer() const override { return model_.acknowledges(); }
  bool can_confirm() const override { return sign_.queue.is_readable(); }
  Step probe() override { return checker_.probe(); }
  std::optional<Step> next(device::Turn& turn) override;
  bool is_repairing() const override { return planner_.holds_page_back(); }
  bool must_hurry() const override { return is_refilling_ || sign_.queue.owes_clear(); }
  void invalidate() override;
  void note_absence() override { is_returning_ = true; }
  void forget() override;
  void renew_evidence() override { checker_.renew_evidence(); }
  void release() override;
  void overhear(ByteView broadcast) override;

  // driver_emergency.cpp
  bool has_emergency() const override { return wanted_queue_.has_emergency(); }
  bool lacks_emergency() override;
  std::optional<bus::Transaction> way_for_emergency() override;
  std::optional<bus::Transaction> emergency_broadcast(const text::Markup& words) const override;
  void took_emergency_broadcast(ByteView frame) override;
  Traffic emergency_traffic(const text::Markup& words) const override;

  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Json orders() const override { return wanted_queue_.command_state().to_json(); }
  void recall_orders(const Json& orders) override;
  std::optional<Step> disown_stored_memory() override { return checker_.change_witness(); }
  Words plan() const override;
  Demand demand() const override;
  std::optional<text::Panel> panel() const override { return model_.panel; }
  device::Capacity capacity() override;
  std::vector<device::HeldPage> pages() const override;
  text::Markup as_drawn(const text::Markup& markup) const override;
  Words losses_in(const text::Markup& markup) const override;
  Footprint room_for(const text::Markup& markup) const override;

  // For the commands.
  const Model& model() const { return model_; }
  const Layout& layout() const { return layout_; }
  const Requests& requests() const { return requests_; }
  const WantedQueue& wanted_queue() const { return wanted_queue_; }
  SignState& sign() { return sign_; }
  SignClock& clock() { return clock_; }
  std::vector<Driver*> neighbours() const;

  void change_command_state(const std::function<void(CommandState&)>& change);
  /// Empties the queue, but keeps what a broadcast device has put there.
  void clear_queue();
  void load_now(int slot);
  void preview(MessageText text, TimePoint until);
  void repartitioned(int size);
  Step read_registers(int first, int count, Requests::Read use);

 private:
  std::optional<Step> choose(device::Turn& turn);
  std::optional<Step> next_for_pages(const device::Turn& turn);
  std::optional<Step> next_on_return(TimePoint now);
  std::optional<Step> next_for_commands(device::Turn& turn);
  std::optional<Step> next_background_step(device::Turn& turn);
  void lose_memory();
  void note_memory_lost();

  std::vector<Registers*> peers();
  TimePoint other_clocks_done_at() const;
  /// When no sign on the wire will have changed its pages for a while.
  TimePoint pages_settled_at() const;
  bool takes_packets_of(const Driver& other) const;
  void overhear_download(const Driver& sender, int slot);
  bool is_acquainted() const { return acquaintance_ >= Acquaintance::owes_new_witness; }
  bool must_change_witness() const {
    return acquaintance_ == Acquaintance::remembered_with_other_slots ||
           acquaintance_ == Acquaintance::owes_new_witness;
  }
  void claim_leftovers();
  void report_unexplained_entries();
  void look_for_misdirected(const Queue::Findings& findings);

  Model model_;
  Layout layout_;
  Requests requests_;
  SignState sign_;
  WantedQueue wanted_queue_;
  device::WearBudget budget_;
  Checker checker_;
  Planner planner_;
  Reloader reloader_;
  SignClock clock_;

  bool heartbeat_owed_ = true;
  bool has_repainted_ = false;
  bool is_returning_ = true;  // what has ended in its absence may still be up
  /// What is known of the slots that earlier runs have used in this sign.
  enum class Acquaintance {
    stranger,
    remembered,
    remembered_with_other_slots,  // than those that the witness vouches for

    owes_new_witness,  // what they have left is claimed, from here on
    made,
  };
  Acquaintance acquaintance_ = Acquaintance::stranger;
  std::optional<int> broadcast_trial_;  // its slot
  TimePoint pages_changed_at_ = long_ago;
  bool is_refilling_ = false;  // its queue has been cleared
  enum class Hearing { untested, own_packets, all_packets };
  Hearing hearing_ = Hearing::untested;
};

device::Commands commands();
/// Those among them that concern the sign itself: its clock, its memory and its address.
device::Commands maintenance_commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha_industrial
