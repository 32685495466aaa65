#include "families/alpha_classic/driver.hpp"

#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {
namespace {

using device::Urgency;

constexpr ByteView error_register = "E*";
constexpr Duration between_rewrites = 1s;
constexpr int failures_before_a_report = 3;

}  // namespace

Driver::Driver(device::Context given)
    : device::Driver(std::move(given)),
      requests_(*context().config.address,
                !context().config.broadcast && context().config.options.value("answers", true)),
      composer_(context()),
      files_(context(), composer_, requests_),
      allocator_(context(), composer_.layout(), requests_,
                 [this] { lose_files(), pictures_sent_.clear(); }),
      clock_(context()),
      check_interval_(can_answer() ? duration_in(context().config.options, "check_every", 10s)
                                   : context().config.repaint_every),
      reads_back_(can_answer() && context().config.options.value("read_back", true)) {}

Step Driver::probe() {
  // Nothing else asks for these, and no reply is like the one before.
  constexpr std::array<ByteView, 3> harmless{"F&", "F'", "F!"};
  return requests_.read(harmless.at(probes_++ % harmless.size()), "read a setting");
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (context().config.commands_only) return std::nullopt;
  if (auto step = allocator_.next(turn)) return step;
  composer_.set_room_in_first_file(allocator_.room_in_first_file());
  if (composer_.uses_layout() != allocator_.is_laid_out()) {
    composer_.use_layout(allocator_.is_laid_out());
    lose_files();
  }
  if (auto step = next_for_messages(); step || turn.urgency == Urgency::alarm) return step;
  if (tests_are_urgent_) {
    if (auto step = next_picture()) return step;
    if (auto step = next_test(turn.now)) return step;
  }
  if (turn.urgency == Urgency::value) return next_for_values(turn);
  return turn.urgency == Urgency::poll ? next_chore(turn) : std::nullopt;
}

void Driver::begin_pass() {
  const std::vector<FileName> needed = composer_.needed_files();
  pass_.assign(needed.begin(), needed.end());
  planned_values_ = context().lineup.value_revision();
}

std::optional<Step> Driver::next_of_pass() {
  for (; !pass_.empty(); pass_.pop_front()) {
    auto step = files_.mend(pass_.front(), reads_back_ && !blind_);
    if (!step) continue;
    // Once is enough: a value that keeps changing must not hold up the files behind it.
    if (!step->transaction.match) pass_.pop_front();
    return step;
  }
  return std::nullopt;
}

std::optional<Step> Driver::next_for_messages() {
  if (std::exchange(planned_revision_, context().lineup.revision()) !=
      context().lineup.revision()) {
    composer_.first_batch();
    batch_began_ = never;
    begin_pass();
    pass_is_urgent_ = true;
  }
  if (!pass_is_urgent_) return std::nullopt;
  if (can_answer() && !register_is_clear_)
    return requests_.write("E4", "clear the error register",
                           [this](TimePoint) { register_is_clear_ = true; });
  if (auto step = next_of_pass()) return step;
  pass_is_urgent_ = blind_ = false;
  begin_tests(true);
  return std::nullopt;
}

std::optional<Step> Driver::next_for_values(device::Turn& turn) {
  auto step = next_of_pass();
  if (!step) {
    batch_began_ = std::min(batch_began_, turn.now);
    if (const auto time = composer_.batch_time(); time && turn.reached(batch_began_ + *time)) {
      composer_.next_batch();
      batch_began_ = turn.now;
    } else if (planned_values_ == context().lineup.value_revision() ||
               !turn.reached(next_rewrite_)) {
      return std::nullopt;
    }
    begin_pass();
    step = next_of_pass();
  }
  const bool blinks = step && step->transaction.request[header_size] == 'A';
  if (blinks) next_rewrite_ = turn.now + between_rewrites;
  return step;
}

/// The error register gives the cause of a failure, but says nothing of a packet that never came.
/// Reading can blank the display, so values are tested only with the checks.
void Driver::begin_tests(bool thorough) {
  // A sign that has lost its files takes a run sequence without complaint.
  if (!reads_back_ && composer_.uses_layout()) allocator_.doubt();
  tests_are_urgent_ = thorough;
  tests_.clear();
  if (can_answer()) tests_.emplace_back(error_register);
  for (const FileName& file : reads_back_ ? composer_.needed_files() : std::vector<FileName>{}) {
    if (thorough || !files_.is_verified(file) || file == run_sequence || file == priority_file)
      tests_.push_back(file);
  }
}

std::optional<Step> Driver::next_test(TimePoint now) {
  while (!tests_.empty()) {
    const FileName file = std::move(tests_.front());
    tests_.pop_front();
    auto step = file == error_register ? requests_.read_errors() : files_.read_back(file);
    if (step) return as_test(std::move(*step));
  }
  tests_are_urgent_ = false;
  failed_tests_ = 0;
  checked_at_ = can_answer() ? now : std::min(checked_at_, now);
  return std::nullopt;
}

Step Driver::as_test(Step step) {
  step.is_evidence = true;
  step.then = [this, test = std::move(step.then)](ByteView reply, TimePoint now) -> Result<Json> {
    auto verdict = test(reply, now);
    if (verdict) {
      if (!reads_back_) files_.take_as_verified();
      return verdict;
    }
    doubt();
    pictures_sent_.clear();
    // Noise and power cuts are mended without a word to whoever waits.
    return ++failed_tests_ < failures_before_a_report ? Json() : verdict;
  };
  return step;
}

device::Job Driver::checked(std::deque<Step> writes) {
  if (!can_answer()) return {std::move(writes)};
  for (Step& step : writes) step.checked_later = true;
  // Read, not cleared: it may hold the only word of a value that was lost.
  writes.push_front(as_test(requests_.read_errors()));
  writes.push_back(requests_.read_errors());
  writes.back().then = [this, then = std::move(writes.back().then)](ByteView reply, TimePoint now) {
    return then(reply, now).or_else([this](const Error&) { doubt(); });
  };
  return {std::move(writes)};
}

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

std::optional<Step> Driver::next_chore(device::Turn& turn) {
  if (auto step = tests_.empty() ? std::nullopt : next_test(turn.now)) return step;
  if (check_interval_ && checked_at_ != never && turn.reached(checked_at_ + *check_interval_)) {
    checked_at_ = turn.now;
    can_answer() ? begin_tests(false) : forget();
    return next(turn);
  }
  // Not for a sign that is repainted: each write would blank it.
  for (const FileName& file : can_answer() ? composer_.message_files() : std::vector<FileName>{}) {
    if (preloaded_.contains(file)) continue;
    auto step = files_.mend(file, reads_back_);
    if (!step || !step->transaction.match) preloaded_.insert(file);
    if (step) return step;
  }
  if (clock_steps_.empty() && clock_.due(turn)) clock_steps_ = clock_steps();
  if (clock_steps_.empty()) return std::nullopt;
  Step step = std::move(clock_steps_.front());
  clock_steps_.pop_front();
  return step;
}

std::deque<Step> Driver::clock_steps() {
  const LocalTime time = local_time(context().wall_clock());
  return {requests_.write(fmt::format("E {:02}{:02}", time.hour, time.minute), "set the time",
                          [this](TimePoint now) { clock_.was_set(now); }),
          requests_.write(fmt::format("E;{:02}{:02}{:02}", time.month, time.day, time.year % 100),
                          "set the date"),
          requests_.write(fmt::format("E&{}", time.weekday + 1), "set the weekday"),
          requests_.write(clock_.twelve_hour() ? "E'S" : "E'M", "set the clock's format")};
}

void Driver::keep_picture(int number, Bytes data) {
  pictures_[number] = std::move(data);
  pictures_sent_.erase(number);
}

void Driver::lose_files() {
  files_.forget();
  preloaded_.clear();
  planned_revision_ = 0;
  tests_.clear();
  clock_steps_.clear();
  clock_.forget();
}

void Driver::doubt() {
  allocator_.doubt();
  register_is_clear_ = false;
  lose_files();
}

void Driver::forget() {
  doubt();
  pictures_sent_.clear();
  blind_ = true;
}

Json Driver::memory() const { return {{"layout", allocator_.memory()}, {"pictures", pictures_}}; }

void Driver::recall(const Json& memory, TimePoint /*now*/) {
  allocator_.recall(memory.at("layout"));
  pictures_ = memory.at("pictures").get<std::map<int, Bytes>>();
  const text::Panel& panel = composer_.panel();
  std::erase_if(pictures_, [&](const auto& entry) {
    const Bytes& data = entry.second;
    return entry.first < 1 || entry.first > std::ssize(composer_.layout().pictures) ||
           data.size() < 4 || read_digits(data.substr(0, 2), 16) > panel.height ||
           read_digits(data.substr(2, 2), 16) > panel.width;
  });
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
                  layout.texts.size(), layout.strings.size(), layout.pictures.size())};
}

Driver::Demand Driver::demand() const {
  const double checks = check_interval_ ? 1 / to_seconds(*check_interval_) : 0;
  const auto variables = static_cast<int>(context().config.variables.size());
  const int writes = composer_.uses_layout() ? variables : std::min(variables, 1);
  return {
      {checks * 3 * 60, checks * 3},
      {writes * (composer_.uses_layout() ? 24.0 : 60.0), 1.0 * writes, writes * pause_after_write}};
}

}  // namespace signgate::alpha_classic
