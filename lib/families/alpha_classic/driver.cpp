#include "families/alpha_classic/driver.hpp"

#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/model.hpp"
#include "families/alpha_codes.hpp"
#include "text/render.hpp"

namespace signgate::alpha_classic {
namespace {

using device::Urgency;

constexpr ByteView error_register = "E*";
constexpr Duration between_rewrites = 1s;
constexpr int failures_before_a_report = 3;

}  // namespace

Driver::Driver(device::Context given)
    : device::WireDriver(std::move(given)),
      requests_(*context().config.address,
                !context().config.broadcast && options_of(context().config).answers),
      composer_(context().config, context().lineup),
      files_(context(), composer_, requests_),
      allocator_(context(), composer_.layout(), requests_,
                 [this] {
                   lose_files();
                   files_.forget();
                   pictures_sent_.clear();
                 }),
      clock_(context(), options_of(context().config).clock),
      check_interval_(can_answer() ? options_of(context().config).check_every : std::nullopt),
      reads_back_(can_answer() && options_of(context().config).read_back),
      error_readings_(can_answer()) {}

Step Driver::probe() {
  // Nothing else asks for these, and no reply is like the one before.
  constexpr std::array<ByteView, 3> harmless{"F&", "F'", "F!"};
  return requests_.read(harmless.at(probes_++ % harmless.size()), "read a setting");
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (context().config.commands_only) return std::nullopt;
  if (auto step = allocator_.next(turn)) return step;
  composer_.set_directory(allocator_.directory());
  if (composer_.uses_layout() != allocator_.is_laid_out()) {
    composer_.use_layout(allocator_.is_laid_out());
    lose_files();
  }
  if (auto step = next_for_messages(turn); step || turn.urgency == Urgency::alarm) return step;
  if (read_backs_are_urgent_) {
    if (auto step = next_picture()) return step;
    if (auto step = next_read_back(turn)) return step;
  }
  if (turn.urgency == Urgency::value) return next_for_values(turn);
  return turn.urgency == Urgency::poll ? next_background_step(turn) : std::nullopt;
}

void Driver::begin_pass() {
  const std::vector<FileName> needed = composer_.needed_files();
  pass_.assign(needed.begin(), needed.end());
  planned_values_ = context().lineup.value_revision();
}

std::optional<Step> Driver::next_of_pass() {
  for (; !pass_.empty(); pass_.pop_front()) {
    auto step = files_.write_if_needed(pass_.front());
    if (!step) continue;
    // Once is enough: a value that keeps changing must not hold up the files behind it.
    if (!step->transaction.match) pass_.pop_front();
    return step;
  }
  return std::nullopt;
}

std::optional<Step> Driver::next_for_messages(device::Turn& turn) {
  if (planned_revision_ != context().lineup.revision()) {
    planned_revision_ = context().lineup.revision();
    begin_pass();
    pass_is_urgent_ = true;
  }
  if (!pass_is_urgent_) return std::nullopt;
  if (can_answer() && !register_is_clear_)
    return requests_.write("E4", "clear the error register",
                           [this](TimePoint) { register_is_clear_ = true; });
  if (auto step = files_.read_sequence()) return step;
  // A routine page waits for the right time, rather than show a wrong one.
  const bool clock_first = !context().lineup.has_alarm() &&
                           clock_use() == device::ClockUse::shown &&
                           (clock_.awaits_first_setting() || !clock_steps_.empty());
  if (auto step = clock_first ? next_clock_step(turn) : std::nullopt) return step;
  if (auto step = next_of_pass()) return step;
  if (composer_.note_texts_replaced()) {
    context().memory_changed();
    begin_pass();
    if (auto step = next_of_pass()) return step;
  }
  pass_is_urgent_ = false;
  begin_read_backs(true);
  return std::nullopt;
}

std::optional<Step> Driver::next_for_values(device::Turn& turn) {
  auto step = next_of_pass();
  if (!step) {
    if (planned_values_ == context().lineup.value_revision() || !turn.reached(next_rewrite_))
      return std::nullopt;
    begin_pass();
    step = next_of_pass();
  }
  const bool blinks = step && step->transaction.request[header_size] == 'A';
  if (blinks) {
    next_rewrite_ = turn.now + between_rewrites;
    at_rest_from_ = turn.now + 2 * between_rewrites;
  }
  return step;
}

/// The error register gives the cause of a failure, but says nothing of a packet that never came.
/// Reading a file may blank the display, so each is read only once after it has changed.
void Driver::begin_read_backs(bool thorough) {
  read_backs_are_urgent_ = thorough;
  read_backs_ = {FileName(error_register)};
  const std::vector<FileName> needed = composer_.needed_files();
  for (const FileName& file : needed) {
    const bool is_at_rest = thorough || at_rest_from_ == never;
    if (file == run_sequence || (!files_.is_verified(file) && is_at_rest))
      read_backs_.push_back(file);
  }
  if (!thorough) return;
  // A sign that has lost its memory still takes a run sequence, so a TEXT file is read too. After
  // a new sequence it must be one that needs the layout, as files 0 and A exist without that.
  const auto needs_layout = [](const FileName& file) {
    return file[0] == 'A' && file != priority_file && file[1] != first_label;
  };
  const bool must_need_layout =
      !files_.is_verified(FileName(run_sequence)) && std::ranges::any_of(needed, needs_layout);
  const auto shows_loss = [&](const FileName& file) {
    return must_need_layout ? needs_layout(file) : file[0] == 'A';
  };
  if (std::ranges::none_of(read_backs_, shows_loss))
    read_backs_.push_back(*std::ranges::find_if(needed, shows_loss));
  if (!reads_back_ && must_need_layout)
    allocator_.invalidate();  // its list of files must tell instead
}

std::optional<Step> Driver::next_read_back(device::Turn& turn) {
  while (!read_backs_.empty()) {
    const FileName file = std::move(read_backs_.front());
    read_backs_.pop_front();
    if (file == error_register && error_readings_.is_worth_trying(turn))
      return read_back_error_register();
    auto step = file == error_register ? std::nullopt : files_.read_back(file, turn);
    if (!step) continue;
    step->on_silence([this, file](TimePoint) { read_backs_.push_front(file); });
    return as_read_back(std::move(*step));
  }
  read_backs_are_urgent_ = false;
  failed_read_backs_ = 0;
  check_.done(turn.now);
  if (files_.is_blind() && !has_reported_blindness_)
    context().report(
        device::needs_verifying("the sign's files do not read back as they were written, so what "
                                "it shows cannot be confirmed"));
  has_reported_blindness_ = files_.is_blind();
  return std::nullopt;
}

/// A sign that complains of everything must not be rewritten without end.
Step Driver::read_back_error_register() {
  Step step = error_readings_.watch(requests_.read_errors());
  step.on_success([this](TimePoint) { error_readings_.agreed(); });
  step.on_refusal([this](TimePoint now) { error_readings_.failed(now); });
  return as_read_back(std::move(step));
}

Step Driver::as_read_back(Step step) {
  step.is_evidence = true;
  step.on_refusal([this](TimePoint) {
    invalidate();
    pictures_sent_.clear();
    ++failed_read_backs_;
  });
  // Noise and power cuts are mended without a word to whoever waits.
  if (failed_read_backs_ + 1 < failures_before_a_report) step.ignore_refusal();
  return step;
}

device::Job Driver::checked(std::deque<Step> writes) {
  if (!can_answer()) return {std::move(writes)};
  for (Step& step : writes) step.checked_later = true;
  // Read, not cleared: it may hold the only word of a value that was lost.
  writes.push_front(read_back_error_register());
  writes.push_back(requests_.read_errors().on_refusal([this](TimePoint) { invalidate(); }));
  return {std::move(writes)};
}

/// Only after a pass, which has released the priority file: while that runs, a picture is dropped.
std::optional<Step> Driver::next_picture() {
  for (const auto& [number, data] : pictures_) {
    if (!composer_.uses_layout() || pictures_sent_.contains(number)) continue;
    return requests_.write(Bytes{'I', composer_.layout().pictures[number - 1]} + data,
                           fmt::format("write picture {}", number),
                           [this, number = number, data = data](TimePoint) {
                             if (pictures_.at(number) == data) pictures_sent_.insert(number);
                           });
  }
  return std::nullopt;
}

std::optional<Step> Driver::next_background_step(device::Turn& turn) {
  if (auto step = read_backs_.empty() ? std::nullopt : next_read_back(turn)) return step;
  const bool has_come_to_rest = can_answer() && turn.reached(at_rest_from_);
  if (has_come_to_rest) at_rest_from_ = never;
  if (has_come_to_rest || check_.is_due(turn)) {
    check_.done(turn.now);
    begin_read_backs(false);
    return next(turn);
  }
  if (repaint_.is_due(turn)) {
    repaint_.done(turn.now);
    if (can_answer()) {
      files_.outdate_unverifiable();
    } else {
      forget();
    }
    begin_pass();
    turn.wake_at(turn.now + 1ms);
    return std::nullopt;
  }
  // Not for a sign that is repainted: each write blanks it for a moment.
  const bool preloads = can_answer() && options_of(context().config).preload;
  for (const FileName& file : preloads ? composer_.message_files() : std::vector<FileName>{}) {
    if (preloaded_.contains(file)) continue;
    auto step = files_.write_if_needed(file);
    if (!step || !step->transaction.match) preloaded_.insert(file);
    if (step) return step;
  }
  return next_clock_step(turn);
}

device::ClockUse Driver::clock_use() const {
  device::ClockUse use = device::clock_use_of(context().config);
  for (const device::Page& page : context().lineup.pages()) {
    if (page.is_posted()) use = std::max(use, device::clock_use_of(page.markup.get()));
  }
  return use;
}

std::optional<Step> Driver::next_clock_step(device::Turn& turn) {
  if (clock_steps_.empty() && clock_.due(turn, clock_use())) clock_steps_ = clock_steps();
  if (clock_steps_.empty()) return std::nullopt;
  Step step = std::move(clock_steps_.front());
  clock_steps_.pop_front();
  return step;
}

std::deque<Step> Driver::clock_steps() {
  const LocalTime time = local_time(context().wall_clock());
  return {requests_.write(alpha_codes::set_time(time.hour, time.minute), "set the time",
                          [this](TimePoint now) { clock_.was_set(now); }),
          requests_.write(alpha_codes::set_date(time.year, time.month, time.day), "set the date"),
          requests_.write(alpha_codes::set_weekday(time.weekday), "set the weekday"),
          requests_.write(alpha_codes::set_time_format(clock_.twelve_hour()),
                          "set the clock's format")};
}

void Driver::keep_picture(int number, Bytes data) {
  pictures_[number] = std::move(data);
  pictures_sent_.erase(number);
}

void Driver::set_muted(bool muted) {
  muted_ = muted;
  context().memory_changed();
}

void Driver::lose_files() {
  files_.invalidate();
  preloaded_.clear();
  planned_revision_ = 0;
  read_backs_.clear();
  clock_steps_.clear();
  clock_.forget();
}

void Driver::invalidate() {
  allocator_.invalidate();
  register_is_clear_ = has_reported_blindness_ = false;
  lose_files();
}

void Driver::forget() {
  invalidate();
  pictures_sent_.clear();
  files_.forget();
  files_.try_reading_again();
}

Json Driver::memory() const {
  return {{"layout", allocator_.memory()},
          {"pictures", pictures_},
          {"files", files_.memory()},
          {"callers", composer_.callers()},
          {"muted", muted_}};
}

void Driver::recall(const Json& memory, TimePoint /*now*/) {
  allocator_.recall(memory.at("layout"));
  if (memory.contains("files")) files_.recall(memory["files"]);
  muted_ = memory.value("muted", false);
  composer_.recall_callers(memory.value("callers", Composer::Callers{}));
  pictures_ = memory.at("pictures").get<std::map<int, Bytes>>();
  const text::Panel& panel = composer_.panel();
  std::erase_if(pictures_, [&](const auto& entry) {
    const Bytes& data = entry.second;
    return entry.first < 1 || entry.first > std::ssize(composer_.layout().pictures) ||
           data.size() < 4 || read_digits(data.substr(0, 2), 16) > panel.height ||
           read_digits(data.substr(2, 2), 16) > panel.width;
  });
}

Words Driver::losses_in(const text::Markup& markup) const {
  Words losses = device::Driver::losses_in(markup);
  if (markup.hold && hold_for(*markup.hold) != *markup.hold)
    losses.push_back(fmt::format("<hold {}> is {} to about {} seconds", markup.hold->count(),
                                 hold_for(*markup.hold) < *markup.hold ? "cut" : "stretched",
                                 hold_for(*markup.hold).count()));
  return losses;
}

Words Driver::plan() const {
  if (!may_lay_out(context().config))
    return {
        "uses the files 0 and A, so a changing value blinks; 'allow: [clear_memory]' ends that, "
        "but erases the sign"};
  const Layout& layout = composer_.layout();
  return {
      fmt::format("erases the sign, unless it has this layout already: {} TEXT files, {} STRING "
                  "files and {} pictures",
                  layout.texts.size() + layout.alarms.size(), layout.strings.size(),
                  layout.pictures.size()),
      fmt::format("they take at least {} bytes of its memory", layout.least_bytes())};
}

Driver::Traffic Driver::emergency_traffic(const text::Markup& words) const {
  constexpr double around_text = 20;
  const int writes = composer_.uses_layout() ? 2 : 1;  // its file, and the run sequence
  return {static_cast<double>(composer_.size_of(words)) + writes * around_text, 1.0 * writes,
          writes * pause_after_write};
}

/// The priority file hides all others, until the next pass has put the same words behind it.
std::optional<bus::Transaction> Driver::emergency_broadcast(const text::Markup& words) const {
  const Bytes page = composer_.page_of_literals(words);
  if (page.size() > small_file_size) return std::nullopt;
  const Requests to_all(context().config.family->addresses.broadcast.value(), false);
  return to_all
      .write(Bytes(priority_file) + page,
             "write the priority file of all: " + text::plain_text(words))
      .transaction;
}

Driver::Demand Driver::demand() const {
  const double checks = check_interval_ ? 1 / to_seconds(*check_interval_) : 0;
  const auto variables = static_cast<int>(context().config.variables.size());
  const int writes = composer_.uses_layout() ? variables : std::min(variables, 1);
  return {
      {checks * 2 * 60, checks * 2,
       std::chrono::duration_cast<Duration>(checks * 2 * pause_after_reply)},
      {writes * (composer_.uses_layout() ? 24.0 : 60.0), 1.0 * writes, writes * pause_after_write}};
}

}  // namespace signgate::alpha_classic
