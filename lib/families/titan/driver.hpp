#pragma once

#include <map>

#include "base/backoff.hpp"
#include "device/family.hpp"
#include "device/one_text_driver.hpp"
#include "device/wear_budget.hpp"
#include "families/titan/codec.hpp"
#include "families/titan/formats.hpp"
#include "families/titan/options.hpp"

namespace signgate::titan {

using device::Step;

/// The number in "contact3".
std::optional<int> contact_at(std::string_view address);

class Driver final : public device::OneTextDriver {
 public:
  explicit Driver(device::Context context);

  Step probe() override;
  std::optional<Step> next(device::Turn& turn) override;
  bool knows_device() const override { return size_known_ || !can_answer(); }
  void invalidate() override;
  Json memory() const override;
  void recall(const Json& memory, TimePoint now) override;
  Demand demand() const override;
  std::optional<text::Panel> panel() const override { return panel_; }
  text::Markup as_drawn(const text::Markup& markup) const override;
  Footprint room_for(const text::Markup& markup) const override;
  std::optional<bus::Transaction> emergency_broadcast(const text::Markup& words) const override;

  /// `use` gets the reply's data without its check characters.
  using Use = std::function<void(ByteView data)>;
  Step ask(const Request& request, std::string meaning, Use use = {}) const;

  /// The data of a live or stored message.
  Bytes message_data(const text::Markup& markup, std::optional<int> format, Timing timing) const;

  /// Once: a repaint does not beep again.
  void beep_with_next_pin(bool beep) { beep_owed_ = beep; }
  /// What this gateway last wrote into each slot.
  std::map<int, Bytes>& stored() { return stored_; }
  device::WearBudget& budget() { return budget_; }
  /// From the reply for all contacts.
  bool is_closed(ByteView data, int contact) const;

 private:
  /// The manual gives neither the longest message nor the way to a plain tilde, so they are learnt.
  struct Limits {
    std::size_t longest = 0;
    bool refuses_tilde = false;
  };

  const Options& options() const { return options_of(context().config); }
  Limits configured_limits() const;
  void set_limits(Limits limits);
  void learn_from_refusal(std::size_t size, bool has_tilde, bool is_too_long, TimePoint now);
  void retry_limits_if_due(device::Turn& turn);
  std::deque<Step> paint(const Sheet& sheet) override;
  text::Panel panel_for(config::Size size) const;
  Step read_bounds();
  Step poll_contacts(TimePoint now);

  int address_;
  Limits limits_;
  std::optional<Limits> limits_on_trial_;  // the learnt ones, while it is driven without them
  Backoff between_trials_{1min, 1h};
  TimePoint next_trial_ = never;
  text::Panel panel_;
  std::optional<int> format_;
  std::size_t longest_taken_ = 0;
  std::map<int, Bytes> stored_;
  device::WearBudget budget_;
  std::optional<Duration> contact_poll_;
  device::Chore poll_;
  bool size_known_ = false;
  bool beep_owed_ = false;
  ReplyShape shape_;
  std::size_t probe_length_ = 2;  // of its last reply's data, with the check characters
  int probed_contact_ = 0;
};

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::titan
