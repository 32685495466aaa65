#include "families/alpha_industrial/driver.hpp"

#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {
namespace {

using device::Urgency;

constexpr Duration clock_pause = 300ms;

std::set<int> own_slots(const Layout& layout) {
  const std::vector<int> used = layout.slots_used();
  return {used.begin(), used.end()};
}

/// Differs from sign to sign, so that a sign moved from elsewhere is not taken for this one.
Word witness_for(const config::Device& device) {
  unsigned hash = device.address.value_or(0);
  for (const unsigned char letter : device.name) hash = hash * 31 + letter;
  return 1000 + hash % 31000;
}

std::ptrdiff_t literals_in(const Forms& forms) {
  return std::count_if(forms.begin(), forms.end(),
                       [](const auto& form) { return form.second.kind == Form::Kind::literal; });
}

}  // namespace

Driver::Driver(device::Context context)
    : device::Driver(std::move(context)),
      model_(model_of(this->context().config)),
      layout_(layout_of(this->context().config, model_)),
      requests_(model_),
      cells_(model_, longest_run(model_, this->context().bus), [this] { return company(); }),
      values_(this->context(), model_, layout_, cells_),
      queue_(model_, own_slots(layout_), this->context().memory_changed),
      library_(this->context(), model_, values_, queue_),
      programme_(this->context(), model_, layout_),
      clock_(this->context()),
      rewrites_(3, *duration_in(this->context().config.options, "rewrite_every", 2s)),
      witness_value_(witness_for(this->context().config)),
      preloading_(this->context().config.options.value("preload", true)) {}

Step Driver::probe() {
  // A reply says only how many registers it carries, so each probe asks for another number.
  constexpr int sizes = 4;
  do {
    probe_size_ = probe_size_ % sizes + 1;
  } while (probe_size_ == last_read_size_);
  return requests_.read(0, probe_size_, {});
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (turn.reached(programme_.preview_ends())) release();
  survey();
  auto step = choose(turn);
  if (!step) return step;
  surveyed_ = {};
  if (const auto count = modbus::registers_asked(step->transaction.request)) {
    last_read_size_ = *count;
  } else if (turn.urgency == Urgency::alarm) {
    witness_fresh_ = false;
  }
  return step;
}

std::optional<Step> Driver::choose(device::Turn& turn) {
  if (context().config.commands_only) return queue_.owed_clear();
  if (turn.urgency == Urgency::alarm) {
    auto step = establish();
    return step ? step : fix_queue();
  }
  if (!queue_.is_known() || (layout_.witness && witness_ != Witness::intact)) return std::nullopt;
  if (turn.urgency == Urgency::command) return serve_command(turn);
  if (turn.urgency == Urgency::value) {
    auto step = rewrite(turn);
    return step ? step : cells_.write_oldest();
  }
  if (turn.urgency == Urgency::check) return check(turn);
  if (auto step = repaint(turn)) return step;
  if (auto step = preload()) return step;
  // Setting the clock empties the queue for a moment, which an alarm should not suffer needlessly.
  if (clock_.due(turn) && (!programme_.has_alarm() || clock_.is_shown()))
    clock_part_ = ClockPart::time;
  return next_clock_step();
}

void Driver::survey() {
  const std::pair revisions(context().lineup.revision(), context().lineup.value_revision());
  if (std::exchange(surveyed_, revisions) == revisions) return;
  values_.update(library_.forms_in_queue());
  for (const auto& [number, content] : programme_.orders().variables) cells_.want(number, content);
  Programme::Contents contents = programme_.contents();
  exclusive_ = contents.exclusive;
  standings_.clear();
  for (Programme::Item& item : contents.items) {
    Standing standing{.ready = item.slot};
    if (item.text != nullptr) {
      standing.forms = library_.forms_for(*item.text);
      standing.ready = library_.slot_holding(*item.text, standing.forms);
      for (const int slot : item.text->slots) {
        if (queue_.may_have(slot) && (!standing.showing || slot == standing.ready))
          standing.showing = slot;
      }
    }
    standing.item = std::move(item);
    standings_.push_back(std::move(standing));
  }
}

std::optional<Step> Driver::establish() {
  if (std::exchange(heartbeat_owed_, false)) {
    const bool enabled = context().bus.heartbeat.has_value();
    return requests_.to_all().send(switch_heartbeat(enabled),
                                   enabled ? "enable the heartbeat" : "disable the heartbeat", {});
  }
  if (layout_.witness && witness_ == Witness::unread) return read_witness();
  if (layout_.witness && witness_ == Witness::absent) {
    Step step =
        requests_.write(*layout_.witness, {witness_value_}, [this] { witness_ = Witness::intact; });
    step.remember_first = true;  // from now on the witness vouches for whatever is stored
    return step;
  }
  if (!queue_.is_known()) return read_queue(false);
  return queue_.owed_clear();
}

std::optional<Step> Driver::fix_queue() {
  std::vector<int> keep;
  for (const Standing& standing : standings_) {
    if (const auto slot = standing.ready ? standing.ready : standing.showing) keep.push_back(*slot);
  }
  // Mostly the new pages go up before the old ones come down, so that nothing shows between them.
  if (auto step = queue_.entries().size() > Queue::capacity ? queue_.tidy(keep) : std::nullopt)
    return step;
  for (const Standing& standing : standings_) {
    if (auto step = standing.item.visible ? bring_on(standing) : std::nullopt) return step;
  }
  if (exclusive_) {
    auto step = queue_.make_exclusive(keep.at(0));
    if (step && programme_.preview_ends() != never)
      step->transaction.pause = model_.download_pause();
    return step;
  }
  for (const Standing& standing : standings_) {
    // The old words stay until the new ones are in the queue, or a lower priority would show
    // through.
    if (standing.showing && standing.ready && !queue_.has(*standing.ready))
      keep.push_back(*standing.showing);
  }
  if (auto step = queue_.tidy(keep)) return step;
  for (const Standing& standing : standings_) {
    if (auto step = bring_on(standing)) return step;
  }
  return std::nullopt;
}

std::optional<Step> Driver::bring_on(const Standing& standing) {
  const Text* text = standing.item.text;
  std::optional<int> slot = standing.ready;
  if (!slot && standing.showing) {
    // The same words with an older value: that is for rewrite(), at its own pace.
    const Library::Loaded* loaded = library_.in_slot(*standing.showing);
    if (loaded != nullptr && loaded->pattern == text->pattern) slot = standing.showing;
  }
  if (const auto cell =
          slot == standing.ready ? values_.unready_cell(standing.forms) : std::nullopt)
    return cells_.write_including(*cell);
  if (!slot) return library_.download(*text, standing.forms);
  if (exclusive_ || queue_.has(*slot)) return std::nullopt;
  return queue_.add(*slot);
}

std::optional<Step> Driver::serve_command(const device::Turn& turn) {
  if (auto step = next_clock_step()) return step;
  for (; !to_load_.empty(); to_load_.pop_back()) {
    const Text* text = programme_.downloaded(to_load_.back());
    if (auto step = text != nullptr ? load(*text) : std::nullopt) return step;
  }
  if (!turn.awaited) return std::nullopt;
  for (const auto& variable : programme_.orders().variables) {
    if (!cells_.is_right(variable.first)) return cells_.write_including(variable.first);
  }
  // An acknowledged trigger shows the right words only if the sign still has them.
  if (can_answer() && !witness_fresh_)
    return layout_.witness ? read_witness() : probe_for_command();
  return std::nullopt;
}

Step Driver::probe_for_command() {
  Step step = probe();
  step.then = [this](ByteView, TimePoint) {
    witness_fresh_ = true;
    return Json();
  };
  return step;
}

std::optional<Step> Driver::rewrite(device::Turn& turn) {
  for (const bool visible : {true, false}) {
    for (std::size_t i = 0; i < standings_.size(); ++i) {
      const std::size_t index = (next_rewritten_ + i) % standings_.size();
      const Standing& standing = standings_[index];
      const Library::Loaded* old = standing.showing ? library_.in_slot(*standing.showing) : nullptr;
      if (standing.ready || old == nullptr || standing.item.visible != visible) continue;
      // Moving a value into a register ends the rewriting, so it need not wait.
      const bool free = literals_in(standing.forms) < literals_in(old->forms);
      if (!free && !turn.reached(rewrites_.allowed_at())) continue;
      if (const auto cell = values_.unready_cell(standing.forms))
        return cells_.write_including(*cell);
      if (!free) rewrites_.try_take(turn.now);
      next_rewritten_ = index + 1;
      return library_.download(*standing.item.text, standing.forms);
    }
  }
  return std::nullopt;
}

std::optional<Step> Driver::load(const Text& text) {
  const Forms forms = library_.forms_for(text);
  for (const int slot : text.slots) {
    // With whatever values: they are brought up to date when it comes on.
    const Library::Loaded* loaded = library_.in_slot(slot);
    if (loaded != nullptr && loaded->pattern == text.pattern) return std::nullopt;
  }
  if (const auto cell = values_.unready_cell(forms)) return cells_.write_including(*cell);
  return library_.download(text, forms);
}

std::optional<Step> Driver::preload() {
  // A download shows for the length of its pause, and would hide a live alarm meanwhile.
  if (repainted_ || programme_.has_alarm() || programme_.preview_ends() != never)
    return std::nullopt;
  for (const Text* text : programme_.stored_texts()) {
    const bool ordered = programme_.downloaded(text->slots.front()) == text;
    if (!ordered && (!preloading_ || literals_in(values_.forms_for(text->variables)) > 0)) continue;
    if (auto step = load(*text)) return step;
  }
  return std::nullopt;
}

std::optional<Step> Driver::repaint(device::Turn& turn) {
  const auto interval = context().config.repaint_every;
  if (!interval) return std::nullopt;
  if (!next_repaint_) next_repaint_ = turn.now + *interval;
  if (!turn.reached(*next_repaint_)) return std::nullopt;
  for (const int slot : can_answer() ? library_.unproven_slots() : std::vector<int>{}) {
    library_.forget(slot);
    // Out of the queue, its next download can be proven.
    if (queue_.has(slot)) return queue_.remove(slot);
  }
  next_repaint_ = turn.now + *interval;
  if (can_answer()) {
    cells_.forget_unconfirmed();
  } else {
    doubt();
    repainted_ = true;
  }
  surveyed_ = {};
  turn.reached(turn.now + 1ms);
  return std::nullopt;
}

std::optional<Step> Driver::next_clock_step() {
  if (!clock_part_) return std::nullopt;
  const ClockPart part = *clock_part_;
  Step step = set_clock(part, local_time(context().wall_clock()), clock_.twelve_hour(),
                        part == ClockPart::weekday);
  step.then = [this, part, then = std::move(step.then)](ByteView reply, TimePoint now) {
    if (part == ClockPart::time) clock_.was_set(now);
    clock_part_ = part == ClockPart::weekday
                      ? std::nullopt
                      : std::optional(static_cast<ClockPart>(static_cast<int>(part) + 1));
    return then(reply, now);
  };
  return step;
}

Step Driver::set_clock(ClockPart part, const LocalTime& time, bool twelve_hour, bool last) {
  const Bytes frame = part == ClockPart::time   ? packet::time(time.hour, time.minute, twelve_hour)
                      : part == ClockPart::date ? packet::date(time.year, time.month, time.day)
                                                : packet::weekday(time.weekday);
  constexpr std::array meanings{"set the time", "set the date", "set the weekday"};
  Step step = requests_.send_packet(frame, meanings.at(static_cast<std::size_t>(part)), clock_pause,
                                    [this, last] {
                                      if (last) queue_.demand_clear();
                                      surveyed_ = {};
                                    });
  step.remember_first = !queue_.is_polluted();
  queue_.pollute();
  return step;
}

std::vector<const Driver*> Driver::neighbours() const {
  std::vector<const Driver*> others;
  for (const device::Driver* other : context().neighbours) {
    if (other != this) others.push_back(static_cast<const Driver*>(other));  // a bus has one family
  }
  return others;
}

std::vector<Cells*> Driver::company() {
  std::vector<Cells*> others;
  for (device::Driver* neighbour :
       context().bus.all_listed ? context().neighbours : std::vector<device::Driver*>{}) {
    auto& other = static_cast<Driver&>(*neighbour);
    if (other.context().config.broadcast || other.model_.control != model_.control) return {};
    if (&other == this) continue;
    other.survey();
    others.push_back(&other.cells_);
  }
  return others;
}

}  // namespace signgate::alpha_industrial
