#include "device/one_text_driver.hpp"

#include "text/render.hpp"

namespace signgate::device {

std::optional<Step> OneTextDriver::next_to_paint(Turn& turn) {
  if (turn.urgency != Urgency::alarm && turn.urgency != Urgency::value) return std::nullopt;
  if (turn.reached(pinned_until_) && sequel_.is_null()) unpin();
  if (turn.reached(pinned_until_)) go_on_to_sequel();
  follow_lineup();
  if (turn.urgency == Urgency::alarm && !urgent_) return std::nullopt;
  // On a wire that needs retries, replaced words would come up long after their time.
  if (!steps_.empty() && turn.now >= stepped_at_ + 1s && page_ != wanted_page()) repaint();
  if (!steps_.empty()) return next_step(turn.now);

  const bool is_new_page = page_ != wanted_page();
  page_ = wanted_page();
  std::optional<Sheet> sheet = wanted_sheet(turn);
  if (!sheet || sheet == painted_) {
    urgent_ = false;
    return std::nullopt;
  }
  // New text starts a scroll afresh, so each gets to cross the sign once.
  if (!urgent_ && painted_ && painted_->name == sheet->name &&
      !turn.reached(painted_at_ + std::min<Duration>(scroll_time_of(*painted_), 30s)))
    return std::nullopt;
  occasion_ = is_new_page ? Occasion::page : painted_ ? Occasion::value : Occasion::repair;
  if (!can_afford(turn) && !is_new_page) return std::nullopt;
  in_flight_ = std::move(*sheet);
  steps_ = paint(in_flight_);
  if (!steps_.empty()) return next_step(turn.now);
  finish(turn.now);
  return std::nullopt;
}

std::optional<Page> OneTextDriver::wanted_page() const {
  return lineup().pages().empty() ? std::nullopt : std::optional(lineup().pages().front());
}

void OneTextDriver::follow_lineup() {
  if (revision_ == lineup().revision()) return;
  revision_ = lineup().revision();
  const std::optional<Page> page = wanted_page();
  if (page == page_ && !pinned_ && steps_.empty()) return;
  urgent_ = true;
  // New words for the same page wait for the frames that are under way.
  const bool is_same_page = page && page_ && page->id == page_->id && !pinned_;
  if (!steps_.empty() && !is_same_page) repaint();
}

std::optional<OneTextDriver::Sheet> OneTextDriver::wanted_sheet(Turn& turn) const {
  if (pinned_ && lineup().is_routine()) return pinned_;
  if (!page_)
    return has_painted_ || context().config.has_messages() ? std::optional(Sheet{}) : std::nullopt;
  text::Markup markup = lineup().resolve(*page_->markup);
  if (text::shows_clock(markup)) {
    const WallTime wall = context().wall_clock();
    markup = text::with_clock(markup, local_time(wall));
    turn.wake_on_the_minute(wall);
  }
  return Sheet{page_->id, as_drawn(markup)};
}

Duration OneTextDriver::scroll_time_of(const Sheet& sheet) const {
  return text::scroll_time_of(sheet.markup, *panel());
}

std::optional<Step> OneTextDriver::next_step(TimePoint now) {
  stepped_at_ = now;
  Step step = std::move(steps_.front());
  steps_.pop_front();
  if (steps_.empty()) step.on_success([this](TimePoint at) { finish(at); });
  step.on_refusal([this](TimePoint) {
    // What a command put up and the sign refuses must not keep the plant's messages off it.
    if (pinned_ == in_flight_) unpin();
    repaint();
  });
  return step;
}

void OneTextDriver::finish(TimePoint now) {
  painted_ = in_flight_;
  painted_at_ = now;
  repaint_.done(now);
  // Whatever came on while the last frame was on the wire makes it urgent again.
  urgent_ = pin_changed_ || (page_ != wanted_page() && urgent_);
  pin_changed_ = false;
  if (!has_painted_) context().memory_changed();
  has_painted_ = true;
}

std::optional<int> OneTextDriver::new_brightness(Turn& turn, int brightest) {
  // A light sensor wavers.
  constexpr Duration between_dimmings = 1s;
  const std::optional<int> percent = lineup().brightness();
  if (!percent) return std::nullopt;
  const int level = (*percent * brightest + 50) / 100;
  if (level == brightness_ || (!lineup().has_emergency() && !turn.reached(next_dimming_)))
    return std::nullopt;
  next_dimming_ = turn.now + between_dimmings;
  brightness_ = level;
  return level;
}

void OneTextDriver::repaint() {
  painted_.reset();
  steps_.clear();
  urgent_ = true;
}

void OneTextDriver::repaint_if_old(Turn& turn) {
  if (!painted_ || !steps_.empty() || !repaint_.is_due(turn, scroll_time_of(*painted_))) return;
  occasion_ = Occasion::routine;
  if (!can_afford(turn)) return;
  // Values that wait for a scroll would otherwise wait for the next one too, and so for ever.
  const std::optional<Sheet> wanted = wanted_sheet(turn);
  in_flight_ = wanted && wanted->name == painted_->name ? *wanted : *painted_;
  steps_ = paint(in_flight_);
  painted_at_ = turn.now;
  repaint_.done(turn.now);
}

Job OneTextDriver::pin(const std::string& command, Json what, TimePoint until, Json sequel) {
  pinned_ = {.name = std::string(takeover_id) + command, .pinned = std::move(what)};
  pinned_until_ = until;
  sequel_ = std::move(sequel);
  pin_changed_ = true;
  repaint();
  return {.page = pinned_->name,
          .sets = {std::string(takeover_id)},
          .ends = {std::string(show_page)},
          .until = sequel_.is_null() ? until : never};
}

void OneTextDriver::go_on_to_sequel() {
  // The sign has gone on by itself.
  if (painted_ == pinned_) painted_->pinned = sequel_;
  pinned_->pinned = std::exchange(sequel_, nullptr);
  pinned_until_ = never;
}

void OneTextDriver::release() {
  unpin();
  has_painted_ = true;
}

void OneTextDriver::unpin() {
  pinned_until_ = never;
  if (!pinned_) return;
  pinned_.reset();
  urgent_ = pin_changed_ = true;
  context().memory_changed();
}

Driver::Traffic OneTextDriver::round_of_values(std::size_t overhead) const {
  Driver::Traffic round;
  for (const config::Message& message : context().config.messages) {
    if (!message.markup || text::variables_in(*message.markup).empty()) continue;
    round = {
        std::max(round.bytes, static_cast<double>(overhead + room_for(*message.markup).needed)), 1};
  }
  return round;
}

std::vector<HeldPage> OneTextDriver::pages() const {
  if (!painted_)
    return has_painted_ ? std::vector<HeldPage>{} : std::vector<HeldPage>{{.name = "background"}};
  if (painted_->name.empty()) return {};
  return {{painted_->name,
           painted_->pinned.is_null() ? std::optional(painted_->markup) : std::nullopt,
           can_answer()}};
}

Json OneTextDriver::orders() const {
  Json orders{{"has_painted", has_painted_}};
  if (pinned_ && (pinned_until_ == never || !sequel_.is_null())) {
    orders["pinned"] = {{"name", pinned_->name},
                        {"what", sequel_.is_null() ? pinned_->pinned : sequel_}};
  }
  return orders;
}

void OneTextDriver::recall_orders(const Json& orders) {
  has_painted_ = orders.at("has_painted");
  if (orders.contains("pinned"))
    pinned_ = {.name = orders["pinned"].at("name"), .pinned = orders["pinned"].at("what")};
}

}  // namespace signgate::device
