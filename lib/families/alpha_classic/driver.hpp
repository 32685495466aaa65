#pragma once

#include <set>

#include "device/clock_keeper.hpp"
#include "device/family.hpp"
#include "families/alpha_classic/allocator.hpp"
#include "families/alpha_classic/files.hpp"

namespace signgate::alpha_classic {

/// Works in passes over the files that the lineup needs: an urgent one when the messages
/// change, which is then verified, and a lighter one when only values do.
class Driver final : public device::WireDriver {
 public:
  explicit Driver(device::Context context);

  bool can_answer() const override { return requests_.answers(); }
  bool can_confirm() const override { return can_answer() && !files_.is_blind(); }
  Step probe() override;
  std::optional<Step> next(device::Turn& turn) override;
  bool is_repairing() const override { return planned_revision_ == 0 || pass_is_urgent_; }
  void invalidate() override;
  void forget() override;
  void renew_evidence() override { planned_revision_ = 0; }
  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Words plan() const override;
  Demand demand() const override;
  std::optional<text::Panel> panel() const override { return composer_.panel(); }
  device::Capacity capacity() override {
    return {.alarms = alarm_files,
            .starts_over = true,
            .share_of_file = [this](const device::Page& page) { return composer_.share_of(page); }};
  }
  std::vector<device::HeldPage> pages() const override { return files_.pages(); }
  text::Markup as_drawn(const text::Markup& markup) const override {
    return composer_.as_drawn(markup);
  }
  Words losses_in(const text::Markup& markup) const override;
  Footprint room_for(const text::Markup& markup) const override {
    return {composer_.size_of(markup), composer_.room()};
  }

  Traffic emergency_traffic(const text::Markup& words) const override;
  std::optional<bus::Transaction> emergency_broadcast(const text::Markup& words) const override;
  void took_emergency_broadcast(ByteView /*frame*/) override { lose_files(); }

  const Requests& requests() const { return requests_; }
  /// The writes between two readings of the error register, where the sign can answer.
  device::Job checked(std::deque<Step> writes);
  std::deque<Step> clock_steps();
  bool has_room_for_pictures() const { return !allocator_.was_refused(); }
  /// Kept, and sent again whenever the sign has lost it.
  void keep_picture(int number, Bytes data);
  bool is_muted() const { return muted_; }
  void set_muted(bool muted);
  void memory_was_erased() { allocator_.start_over(); }

 private:
  std::optional<Step> next_for_messages(device::Turn& turn);
  std::optional<Step> next_for_values(device::Turn& turn);
  std::optional<Step> next_background_step(device::Turn& turn);
  std::optional<Step> next_picture();
  std::optional<Step> next_of_pass();
  std::optional<Step> next_read_back(device::Turn& turn);
  std::optional<Step> next_clock_step(device::Turn& turn);
  device::ClockUse clock_use() const;
  void begin_pass();
  void begin_read_backs(bool thorough);
  Step read_back_error_register();
  Step as_read_back(Step step);
  void lose_files();

  Requests requests_;
  Composer composer_;
  Files files_;
  Allocator allocator_;
  device::ClockKeeper clock_;
  std::optional<Duration> check_interval_;
  device::Chore check_ = device::Chore::check(check_interval_);
  device::Chore repaint_ = device::Chore::repaint(context().config.repaint_every);
  bool reads_back_;

  std::deque<FileName> pass_;
  bool pass_is_urgent_ = false;
  std::uint64_t planned_revision_ = 0;
  std::uint64_t planned_values_ = 0;
  TimePoint next_rewrite_ = long_ago;
  TimePoint at_rest_from_ = never;  // a file that values keep rewriting is not worth reading

  std::deque<FileName> read_backs_;
  bool read_backs_are_urgent_ = false;
  bool register_is_clear_ = false;
  device::ReadBack error_readings_;
  int failed_read_backs_ = 0;
  bool has_reported_blindness_ = false;

  std::map<int, Bytes> pictures_;
  std::set<int> pictures_sent_;
  std::deque<Step> clock_steps_;
  std::set<FileName> preloaded_;
  std::size_t probes_ = 0;
  bool muted_ = false;  // by a command
};

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha_classic
