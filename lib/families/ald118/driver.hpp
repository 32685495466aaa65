#pragma once

#include <map>

#include "device/family.hpp"
#include "device/one_text_driver.hpp"
#include "device/read_back.hpp"
#include "device/wear_budget.hpp"
#include "families/ald118/content.hpp"
#include "families/ald118/options.hpp"

namespace signgate::ald118 {

using device::Step;

class Driver final : public device::OneTextDriver {
 public:
  explicit Driver(device::Context context);

  Step probe() override;
  std::optional<Step> next(device::Turn& turn) override;
  bool knows_device() const override {
    return configuration_ && bases_[0] && bases_[1] && bases_[2];
  }
  void invalidate() override;
  void forget() override;
  void renew_evidence() override;
  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Demand demand() const override {
    return {.each_round = round_of_values(6 + string_overhead + composer_.panel.height + 9)};
  }
  device::Capacity capacity() override { return {.pages = 1, .has_one_color = true}; }
  std::optional<text::Panel> panel() const override { return composer_.panel; }
  text::Markup as_drawn(const text::Markup& markup) const override {
    return composer_.arranged(markup);
  }
  Footprint room_for(const text::Markup& markup) const override;

  using Use = std::function<Result<>(const Result<Bytes>& data)>;
  Step ask(const Bytes& body, std::string meaning, Use use = {}) const;

  /// The frames that load whatever of the content the display is not known to hold.
  std::deque<Step> load(const Content& content);

  /// From numbers that count from 0 to the display's own.
  int screen_number(int screen) const { return screen + bases_[0].value_or(0); }
  RowPlace place_of(Display display, int screen, int frame, int row) const;

  /// With a command's `intensity` and `font`, if it has them.
  Composer composer_for(const Json& arguments) const;

  /// The manual does not say what configuring one display does to the one that is running.
  void restart_display() {
    running_.reset();
    repaint();
  }

  device::WearBudget& budget() { return budget_; }
  /// The frames of the last complete write of the stored screens, in hex.
  std::string& stored() { return stored_; }

 private:
  /// What the transient or the scrolling display holds.
  struct Held {
    std::optional<Setup> setup;
    std::map<int, Screen> screens;
  };

  const Options& options() const { return options_of(context().config); }
  std::optional<Step> discover();
  Step read_configuration();
  Step configure_probe_screen();
  Step probe_screens();
  Step probe_base(std::size_t which);
  bool is_readable() const;
  void refused_string();
  void lose_screens();
  Step read_back(Display display, bool learning);
  std::deque<Step> paint(const Sheet& sheet) override;
  Step start(Display display);

  int address_;
  Composer composer_;
  device::WearBudget budget_;
  std::string stored_;
  std::array<std::optional<int>, 3> bases_;  // whether screens, frames and rows count from 0 or 1
  enum class ScreenProbe { read, configure, write, read_written };
  ScreenProbe screen_probe_ = ScreenProbe::read;
  std::map<Display, device::ReadBack> string_readings_;
  bool is_freshly_configured_ = false;  // so a refused string is no sign of a power loss
  bool font_is_settled_;
  int refused_strings_ = 0;
  std::optional<Configuration> configuration_;
  bool has_witness_ = false;  // a transient screen has been seen since the last message 1
  bool learnt_string_ = false;
  std::map<Display, Held> held_;
  std::optional<Display> running_;
  bool is_unread_ = false;  // since it was started
  device::Chore check_ = device::Chore::check(2s);
};

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::ald118
