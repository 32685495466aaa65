#include "device/painter.hpp"

#include "text/render.hpp"

namespace signgate::device {

std::optional<Step> Painter::next(Turn& turn) {
  if (turn.urgency != Urgency::alarm && turn.urgency != Urgency::value) return std::nullopt;
  if (turn.reached(pinned_until_)) sequel_.is_null() ? unpin() : go_on_to_sequel();
  follow_messages(turn);
  if (turn.urgency == Urgency::alarm && !urgent_) return std::nullopt;
  if (!steps_.empty()) return next_step();
  if (!urgent_) rotate(turn);

  std::optional<Sheet> sheet = wanted_sheet(turn);
  if (!sheet || sheet == painted_) {
    urgent_ = false;
    return std::nullopt;
  }
  // New text starts a scroll afresh, so each gets to cross the sign once.
  if (!urgent_ && painted_ && painted_->name == sheet->name &&
      !turn.reached(painted_at_ + std::min<Duration>(scroll_time_of(*painted_), 30s)))
    return std::nullopt;
  in_flight_ = std::move(*sheet);
  steps_ = paint_(in_flight_);
  if (!steps_.empty()) return next_step();
  finish(turn.now);
  return std::nullopt;
}

void Painter::follow_messages(Turn& turn) {
  if (std::exchange(revision_, lineup().revision()) == lineup().revision()) return;
  const std::string before = current_;
  const Page* current = lineup().find(current_);
  if (current == nullptr || current->priority != lineup().top_priority())
    current_ = lineup().pages().empty() ? "" : lineup().pages().front().id;
  // A message that has just come on does not wait for its turn.
  bool is_new = false;
  for (const Page& page : lineup().winners()) {
    if (page.since <= newest_) continue;
    newest_ = page.since;
    current_ = page.id;
    is_new = true;
  }
  for (const Page& page : lineup().pages()) newest_ = std::max(newest_, page.since);
  // Words that were held back can be older than a page that came on meanwhile.
  const std::uint64_t since = current_.empty() ? 0 : lineup().find(current_)->since;
  urgent_ = std::exchange(current_since_, since) != since || urgent_;
  if (current_ != before || is_new || pinned_) {
    urgent_ = true;
    turn_began_ = turn.now;
    if (!steps_.empty()) doubt();
  }
}

void Painter::rotate(Turn& turn) {
  const std::span<const Page> winners = lineup().winners();
  if (winners.size() < 2 || !painted_ || !painted_->pinned.is_null()) return;
  const Duration hold = painted_->markup.hold ? std::max<Duration>(*painted_->markup.hold, 500ms)
                                              : driver_.context().config.rotate_every;
  if (!turn.reached(turn_began_ + std::max(hold, scroll_time_of(*painted_)))) return;
  current_ = winners[(lineup().find(current_) - winners.data() + 1) % winners.size()].id;
  current_since_ = lineup().find(current_)->since;
  turn_began_ = turn.now;
  turn.wake_at(turn.now + 500ms);
}

std::optional<Painter::Sheet> Painter::wanted_sheet(Turn& turn) const {
  const std::vector<Page>& pages = lineup().pages();
  const bool outranked = std::any_of(pages.begin(), pages.end(), [](const Page& page) {
    return page.is_posted() || page.priority > config::Priority::low;
  });
  if (pinned_ && !outranked) return pinned_;
  if (current_.empty())
    return has_painted_ || driver_.context().config.has_messages() ? std::optional(Sheet{})
                                                                   : std::nullopt;
  text::Markup markup = lineup().resolve(*lineup().find(current_)->markup);
  if (text::shows_clock(markup)) {
    const WallTime wall = driver_.context().wall_clock();
    markup = text::with_clock(markup, local_time(wall));
    turn.wake_on_the_minute(wall);
  }
  return Sheet{current_, driver_.as_drawn(markup)};
}

Duration Painter::scroll_time_of(const Sheet& sheet) const {
  return text::scroll_time_of(sheet.markup, *driver_.panel());
}

std::optional<Step> Painter::next_step() {
  Step step = std::move(steps_.front());
  steps_.pop_front();
  step.then = [this, then = std::move(step.then), last = steps_.empty()](ByteView reply,
                                                                         TimePoint now) {
    Result<Json> result = then ? then(reply, now) : Json();
    if (!result) {
      // What a command put up and the sign refuses must not keep the plant's messages off it.
      if (pinned_ == in_flight_) unpin();
      doubt();
    } else if (last) {
      finish(now);
    }
    return result;
  };
  return step;
}

void Painter::finish(TimePoint now) {
  if (!painted_ || painted_->name != in_flight_.name) turn_began_ = now;
  painted_ = in_flight_;
  painted_at_ = now;
  // Whatever came on while the last frame was on the wire makes it urgent again.
  urgent_ = std::exchange(pin_changed_, false);
  if (!std::exchange(has_painted_, true)) driver_.context().memory_changed();
}

void Painter::doubt() {
  painted_.reset();
  steps_.clear();
  urgent_ = true;
}

void Painter::repaint_if_old(Turn& turn) {
  const auto interval = driver_.context().config.repaint_every;
  if (!interval || !painted_ || !steps_.empty() ||
      !turn.reached(painted_at_ + std::max(*interval, scroll_time_of(*painted_))))
    return;
  in_flight_ = *painted_;
  steps_ = paint_(in_flight_);
  painted_at_ = turn.now;
}

Job Painter::pin(const std::string& command, Json what, TimePoint until, Json sequel) {
  pinned_ = {.name = std::string(takeover_id) + command, .pinned = std::move(what)};
  pinned_until_ = until;
  sequel_ = std::move(sequel);
  pin_changed_ = true;
  doubt();
  return {.page = pinned_->name,
          .sets = {std::string(takeover_id)},
          .ends = {std::string(show_page)},
          .until = sequel_.is_null() ? until : never};
}

void Painter::go_on_to_sequel() {
  // The sign has gone on by itself.
  if (painted_ == pinned_) painted_->pinned = sequel_;
  pinned_->pinned = std::exchange(sequel_, nullptr);
  pinned_until_ = never;
}

void Painter::unpin() {
  pinned_until_ = never;
  if (!std::exchange(pinned_, std::nullopt)) return;
  urgent_ = pin_changed_ = true;
  driver_.context().memory_changed();
}

Driver::Traffic Painter::round_of_values(std::size_t overhead) const {
  Driver::Traffic round;
  for (const config::Message& message : driver_.context().config.messages) {
    if (!message.markup || text::variables_in(*message.markup).empty()) continue;
    round = {std::max(round.bytes,
                      static_cast<double>(overhead + driver_.room_for(*message.markup).needed)),
             1};
  }
  return round;
}

std::vector<HeldPage> Painter::pages() const {
  if (!painted_)
    return has_painted_ ? std::vector<HeldPage>{} : std::vector<HeldPage>{{.name = "background"}};
  if (painted_->name.empty()) return {};
  return {{painted_->name,
           painted_->pinned.is_null() ? std::optional(painted_->markup) : std::nullopt,
           driver_.can_answer()}};
}

Json Painter::memory() const {
  Json memory{{"has_painted", has_painted_}};
  if (pinned_ && (pinned_until_ == never || !sequel_.is_null())) {
    memory["pinned"] = {{"name", pinned_->name},
                        {"what", sequel_.is_null() ? pinned_->pinned : sequel_}};
  }
  return memory;
}

void Painter::recall(const Json& memory) {
  has_painted_ = memory.at("has_painted");
  if (memory.contains("pinned"))
    pinned_ = {.name = memory["pinned"].at("name"), .pinned = memory["pinned"].at("what")};
}

}  // namespace signgate::device
