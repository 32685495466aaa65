#include "families/declared/driver.hpp"

#include <limits>

#include "families/declared/family.hpp"
#include "text/render.hpp"

namespace signgate::declared {
namespace {

using device::Urgency;
using Use = device::WearBudget::Use;

constexpr int repairs_at_once = 10;
constexpr Duration between_setups = 10min;

}  // namespace

Driver::Driver(device::Context given)
    : OneTextDriver(std::move(given)),
      messenger_(*context().config.family->definition, context().config),
      has_probe_(messenger_.has_probe()),
      can_answer_(messenger_.can_answer()) {
  owe_setup();
  const std::optional<int> per_day = downloads_per_day_of(context().config);
  if (!per_day) return;
  const Duration between_repairs = std::min<Duration>(Duration(24h) / *per_day, 1min);
  wear_ = std::make_unique<Wear>(Wear{{context(), *per_day}, {repairs_at_once, between_repairs}});
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (turn.urgency == Urgency::check) return next_check(turn);
  follow_brightness(turn);
  if (turn.urgency == Urgency::value) renew_if_old(turn);
  std::optional<Step> step = display().shows_text() ? next_to_paint(turn) : std::nullopt;
  const bool has_settled = !step && painted() && turn.urgency == Urgency::value;
  if (has_settled) {
    late_replies_ = 0;
    report_stand_in(*painted());
  }
  return step ? step : next_for_points(turn.urgency);
}

/// A short power cut goes unnoticed, so whatever is not read back is sent again now and then.
void Driver::renew_if_old(device::Turn& turn) {
  if (setup_ == Setup::put_off && turn.reached(setup_again_at_)) forget();
  if (renewal_.is_due(turn)) {
    renewal_.done(turn.now);
    owes_init_ = true;
    if (!messenger_.reads_points_back() && !held_.empty()) {
      // Displays store their brightness, so each write may wear them.
      std::erase_if(held_, [](const auto& it) { return it.first != protocol::dimmer; });
      points_urgency_ = Urgency::value;
    }
  }
  if (!is_all_read_back_) repaint_if_old(turn);
}

std::optional<Step> Driver::next_check(device::Turn& turn) {
  if (!has_probe_ || (reads_left_ == 0 && !check_.is_due(turn))) return std::nullopt;
  check_.done(turn.now);
  Step step;
  if (!to_read_back_.empty()) {
    if (reads_left_ == 0) reads_left_ = to_read_back_.size();
    step = messenger_.read_back(to_read_back_.at(--reads_left_));
  } else if (messenger_.reads_points_back() && !held_.empty() && held_ == wanted_) {
    step = messenger_.read_back(codes());
    step.on_success([this, held = held_](TimePoint) { note_written(held); });
  } else {
    step = probe();
    step.missed_once = [this] { invalidate(); };
    return step;
  }
  step.on_refusal([this](TimePoint) {
    invalidate();
    context().face_changed();
  });
  return step;
}

std::deque<Step> Driver::paint(const Sheet& sheet) {
  const std::string words = text::plain_text(sheet.markup);
  const std::vector<protocol::Frame> frames = display().frames_to_show(sheet.markup, codes());
  std::deque<Step> steps = messenger_.steps_for(frames, words.empty() ? "clear" : "show: " + words);
  // The reply that is still to come could be taken for that of a later frame.
  if (!has_probe_) steps.back().missed_once = [this] { note_late_reply(); };

  std::vector<protocol::Frame> readable;
  if (messenger_.reads_text_back()) {
    readable = display().frames_of(definition().init) + frames;
    const auto is_unreadable = [](const protocol::Frame& it) {
      return !it.request->registers.read_back;
    };
    is_all_read_back_ = std::erase_if(readable, is_unreadable) == 0;
  }
  stop_reading_back();
  if (occasion() != Occasion::value) {
    for (const protocol::Frame& frame : readable)
      steps.push_back(
          messenger_.read_back(frame).on_refusal([this](TimePoint) { owes_init_ = true; }));
  }
  steps.back().on_success([this, readable, points = written_with(nullptr),
                           is_proven = messenger_.replies_prove(frames)](TimePoint) {
    is_proven_ = is_proven;
    has_had_text_ = true;
    to_read_back_ = readable;
    note_written(points);
  });
  put_init_before(steps);
  put_setup_behind(steps);
  return steps;
}

void Driver::note_late_reply() {
  constexpr int too_many = 3;
  invalidate();
  if (++late_replies_ == too_many)
    context().report(
        {ErrorCode::timeout,
         "it replies only after a frame has been sent again; raise 'response_timeout'"});
}

/// Once for each spell of bad values. Their stand-in may be up already, as that for a missing one.
void Driver::report_stand_in(const Sheet& sheet) {
  const auto is_lost = [&](const text::Markup& drawn) {
    const std::string words = text::plain_text(drawn);
    return words.empty() || words == display().stand_in();
  };
  const device::Page* page = context().lineup.find(sheet.name);
  const bool had_reported = std::exchange(has_reported_stand_in_, false);
  if (page == nullptr || !is_lost(sheet.markup)) return;
  const text::Markup wanted = as_of_now(*page->markup);
  const std::string meant = text::plain_text(wanted);
  const std::string drawn = text::plain_text(sheet.markup);
  const bool is_placeholder = meant.find_first_not_of(" -?\n") == std::string::npos;
  if (meant == drawn || is_placeholder || !is_lost(as_drawn(wanted))) return;
  has_reported_stand_in_ = true;
  if (!had_reported)
    context().report(error_of(ErrorCode::too_long, "the display cannot show {}, so it shows {}",
                              quote(meant), drawn.empty() ? "nothing" : quote(drawn)));
}

void Driver::put_init_before(std::deque<Step>& steps) {
  if (!owes_init_ || definition().init.empty()) return;
  std::deque<Step> init = messenger_.steps_for(display().frames_of(definition().init), "init");
  init.back().on_success([this](TimePoint) { owes_init_ = false; });
  steps.insert(steps.begin(), init.begin(), init.end());
}

bool Driver::replies_prove_show() const {
  return messenger_.replies_prove(display().frames_of(definition().show));
}

void Driver::owe_setup() {
  if (!definition().setup.empty()) setup_ = Setup::owed;
}

/// One that fails is put off, as it may wear the display and must not keep the text waiting.
void Driver::put_setup_behind(std::deque<Step>& steps) {
  if (setup_ != Setup::owed) return;
  const auto put_off = [this](TimePoint now) {
    setup_ = Setup::put_off;
    setup_again_at_ = now + between_setups;
  };
  for (Step& step : messenger_.steps_for(display().frames_of(definition().setup), "setup")) {
    step.on_refusal(put_off);
    if (step.transaction.match && !step.transaction.reply_optional) step.on_silence(put_off);
    steps.push_back(std::move(step));
  }
  steps.back().on_success([this](TimePoint) { setup_ = Setup::done; });
}

/// The rotation has paid for a new page, by way of capacity().
bool Driver::can_afford(device::Turn& turn) {
  if (!wear_ || occasion() == Occasion::page) return true;
  if (context().lineup.has_emergency() && occasion() != Occasion::routine) return true;
  if (occasion() == Occasion::repair)
    return turn.reached(wear_->repairs.allowed_at()) && wear_->repairs.try_take(turn.now);
  const Use use = occasion() == Occasion::value ? Use::value : Use::upkeep;
  if (wear_->budget.try_spend(use, turn.now)) return true;
  turn.wake_at(wear_->budget.allowed_at(use));
  return false;
}

device::Capacity Driver::capacity() {
  return {.pages = 1,
          .has_one_color = definition().find_in_show(protocol::Field::color) != nullptr,
          .budget = wear_ ? &wear_->budget : nullptr,
          .must_load = [this](const device::Page&) { return wear_ != nullptr; }};
}

void Driver::stop_reading_back() {
  to_read_back_.clear();
  reads_left_ = 0;
}

void Driver::invalidate() {
  owes_init_ = true;
  stop_reading_back();
  held_.clear();
  point_steps_.clear();
  points_urgency_ = Urgency::alarm;
  repaint();
}

void Driver::forget() {
  owe_setup();
  invalidate();
}

Json Driver::memory() const {
  return wear_ ? Json{{"budget", wear_->budget.memory()}} : Json::object();
}

void Driver::recall(const Json& memory, TimePoint now) {
  if (wear_ && memory.contains("budget")) wear_->budget.recall(memory["budget"], now);
}

std::optional<text::Panel> Driver::panel() const {
  return display().shows_text() ? std::optional(display().panel()) : std::nullopt;
}

Words Driver::losses_in(const text::Markup& markup) const {
  // The display has its own ways with what is too wide, and tells of those itself.
  text::Panel endless = display().panel();
  endless.width = std::numeric_limits<int>::max();
  return text::losses_in(markup, endless, [&](const text::Markup& it) { return as_drawn(it); }) +
         display().losses_in(markup);
}

Driver::Footprint Driver::room_for(const text::Markup& markup) const {
  return {display().size_of(as_drawn(as_of_now(markup))), display().longest()};
}

Driver::Traffic Driver::emergency_traffic(const text::Markup& words) const {
  Traffic traffic;
  for (const protocol::Frame& frame : display().frames_to_show(as_drawn(words), codes())) {
    traffic.bytes += static_cast<double>(messenger_.bytes_of(frame).size());
    ++traffic.frames;
    traffic.pauses += frame.request->pause;
  }
  return traffic;
}

std::optional<bus::Transaction> Driver::emergency_broadcast(const text::Markup& words) const {
  if (!definition().broadcast || !display().shows_text() ||
      definition().medium() != protocol::Medium::bytes || context().config.is_on_modbus_tcp)
    return std::nullopt;
  config::Device all = context().config;
  all.address = definition().broadcast;
  const protocol::Display of_all = display_of(definition(), all);
  const std::vector<protocol::Frame> frames = of_all.frames_to_show(as_drawn(words), codes());
  if (frames.size() != 1) return std::nullopt;
  return bus::Transaction{.request = frames.front().content,
                          .meaning = "show on all: " + text::plain_text(words),
                          .pause = frames.front().request->pause};
}

text::Markup Driver::as_of_now(const text::Markup& markup) const {
  return text::with_clock(context().lineup.resolve(markup), local_time(context().wall_clock()));
}

Words Driver::plan() const {
  Words lines;
  if (display().shows_text())
    lines.push_back(fmt::format("{}; {} stands for what it cannot show", display().size_in_words(),
                                display().stand_in()));
  lines.emplace_back(replies_prove_show()
                         ? "acknowledges its frames"
                         : "does not acknowledge its frames, so nothing is more than sent");
  if (messenger_.reads_text_back() || messenger_.reads_points_back())
    lines.emplace_back("is read back");
  if (wear_) lines.push_back(fmt::format("takes {} texts a day", wear_->budget.per_day()));
  if (wear_ && can_answer_ && !has_probe_)
    lines.emplace_back("has no probe, so after an outage its text may take up to a minute");
  return lines;
}

Driver::Demand Driver::demand() const {
  constexpr double bytes_of_check = 25;
  const double checks = has_probe_ ? 1 / to_seconds(check_interval) : 0;
  const Traffic each_second{checks * bytes_of_check, checks};
  if (!display().shows_text()) return {each_second};
  const protocol::Request& request = *definition().text_request();
  const std::size_t around =
      messenger_.bytes_of(display().frame_of(request, display().values())).size();
  Traffic round = round_of_values(around);
  round.pauses = request.pause * static_cast<int>(round.frames);
  return {each_second, round};
}

}  // namespace signgate::declared
