#pragma once

#include <list>
#include "device/one_text_driver.hpp"
#include "device/wear_budget.hpp"
#include "families/declared/messenger.hpp"

namespace signgate::declared {

/// Keeps a display's text and its points as they should be.
class Driver final : public device::OneTextDriver {
 public:
  static constexpr Duration check_interval = 2s;

  explicit Driver(device::Context context);

  const Messenger& messenger() const { return messenger_; }
  Result<device::Job> set(const std::string& point, const std::string& value);

  bool can_answer() const override { return can_answer_; }
  bool can_confirm() const override { return is_proven_ && setup_ == Setup::done; }
  bool has_probe() const override { return has_probe_; }
  bool is_repairing() const override { return has_had_text_ && !painted(); }
  Step probe() override { return messenger_.probe(); }
  std::optional<Step> next(device::Turn& turn) override;
  void invalidate() override;
  void forget() override;
  void note_absence() override { owe_setup(); }

  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Json orders() const override;
  void recall_orders(const Json& orders) override;

  Words plan() const override;
  Demand demand() const override;
  device::Capacity capacity() override;
  std::optional<text::Panel> panel() const override;
  text::Markup as_drawn(const text::Markup& markup) const override {
    return display().as_drawn(markup);
  }
  Words losses_in(const text::Markup& markup) const override;
  Footprint room_for(const text::Markup& markup) const override;
  Traffic emergency_traffic(const text::Markup& words) const override;
  std::optional<bus::Transaction> emergency_broadcast(const text::Markup& words) const override;

 private:
  enum class Setup { owed, put_off, done };

  struct Wear {
    device::WearBudget budget;
    RateLimit repairs;
  };

  const protocol::Display& display() const { return messenger_.display(); }
  const protocol::Definition& definition() const { return display().definition(); }

  std::deque<Step> paint(const Sheet& sheet) override;
  bool can_afford(device::Turn& turn) override;
  /// With its values and the clock written out.
  text::Markup as_of_now(const text::Markup& markup) const;
  void note_late_reply();
  void report_stand_in(const Sheet& sheet);
  void put_init_before(std::deque<Step>& steps);
  bool replies_prove_show() const;
  void owe_setup();
  void put_setup_behind(std::deque<Step>& steps);
  void renew_if_old(device::Turn& turn);
  std::optional<Step> next_check(device::Turn& turn);
  void stop_reading_back();

  // driver_points.cpp
  using Wanted = std::map<std::string, const protocol::Point::Value*>;
  protocol::PointCodes codes() const;
  std::optional<Step> next_for_points(bus::Urgency urgency);
  void follow_brightness(device::Turn& turn);
  void plan_points();
  /// Those that go out with `point`, or with `show` if that is null.
  Wanted written_with(const protocol::Point* point) const;
  void note_written(const Wanted& written);

  Messenger messenger_;
  bool has_probe_;
  bool can_answer_;
  std::unique_ptr<Wear> wear_;
  device::Chore check_ = device::Chore::check(check_interval);
  device::Chore renewal_ = device::Chore::repaint(context().config.repaint_every);
  bool owes_init_ = true;
  Setup setup_ = Setup::done;
  TimePoint setup_again_at_ = never;
  bool is_proven_ = replies_prove_show();  // what it was last sent
  bool has_had_text_ = false;
  bool has_reported_stand_in_ = false;
  int late_replies_ = 0;                       // in a row
  std::vector<protocol::Frame> to_read_back_;  // what it should hold, as far as that can be read
  std::size_t reads_left_ = 0;                 // of those, in this check
  bool is_all_read_back_ = false;

  Wanted wanted_;  // by the point's name; only those that somebody has set
  Wanted held_;
  bus::Urgency points_urgency_ = bus::Urgency::alarm;
  std::list<Step> point_steps_;
};

}  // namespace signgate::declared
