#include "families/alpha_classic/allocator.hpp"

#include "families/alpha_classic/model.hpp"
#include "families/alpha_codes.hpp"

namespace signgate::alpha_classic {
namespace {

constexpr int failures_a_day = 2;
// A sign takes the layout this soon after the erase, though it answers only later.
constexpr Duration after_erase = 2s;
constexpr Duration longest_deafness = 12s;
constexpr Duration calm_before_erase = 10s;

}  // namespace

Allocator::Allocator(const device::Context& context, const Layout& layout, const Requests& requests,
                     std::function<void()> erased)
    : context_(context),
      layout_(layout),
      requests_(requests),
      erased_(std::move(erased)),
      erase_time_(
          options_of(context.config)
              .erase_time.value_or(context.config.model == "betabrite" ? longest_deafness : 7s)),
      stage_(requests.answers()            ? Stage::unknown
             : may_lay_out(context.config) ? Stage::wanted
                                           : Stage::unwanted),
      memory_(memory_of(context.config)),
      measuring_(!options_of(context.config).memory),
      failures_(failures_a_day) {}

std::optional<Step> Allocator::next(device::Turn& turn) {
  // Meanwhile the priority file shows the truth.
  if (stage_ == Stage::refused && requests_.answers() && turn.urgency == device::Urgency::poll &&
      turn.reached(retry_at_)) {
    listing_.start_afresh();
    stage_ = Stage::unknown;
  }
  if (stage_ == Stage::unknown && !listing_.is_useful()) go_on_without_directory(turn.now);
  if (stage_ == Stage::verify && !listing_.is_useful()) stage_ = Stage::unknown;
  if (stage_ == Stage::measure && !measuring_.is_useful()) stage_ = Stage::wanted;
  switch (stage_) {
    case Stage::unknown: return ask(false);
    case Stage::measure: return measure();
    case Stage::wanted: return begin(turn);
    case Stage::erase:
      // A BetaBrite shows nothing unless this comes first.
      return requests_.write(
          alpha_codes::clear_memory(), "erase the memory", [this](TimePoint) { start_over(); },
          has_failed_ ? std::max(erase_time_, longest_deafness) : after_erase);
    case Stage::configure: return configure();
    case Stage::read_errors: {
      Step step = requests_.read_errors();
      step.transaction.reply_optional = true;
      const auto go_on = [this](TimePoint) { stage_ = Stage::verify; };
      return step.on_silence(go_on)
          .on_success(go_on)
          .on_refusal([this](TimePoint) { failed(); })
          .ignore_refusal();
    }
    case Stage::verify: return ask(true);
    default: return std::nullopt;
  }
}

Step Allocator::ask(bool after_writing) {
  constexpr std::size_t longest_directory = 1100;
  Step step = listing_.watch(requests_.read(
      "F$", "read the memory's layout",
      [this, after_writing](ByteView data, TimePoint) {
        listing_.agreed();
        directory_ = data;
        if (!may_lay_out(context_.config)) {
          stage_ = Stage::unwanted;
        } else if (layout_.is_met_by(data) && (after_writing || !needs_erase_)) {
          needs_erase_ = false;
          stage_ = Stage::done;
          failures_ = device::DailyLimit(failures_a_day);
        } else if (after_writing) {
          failed();
        } else {
          stage_ = Stage::measure;
        }
        return Result<>();
      },
      longest_directory));
  return step.on_silence([this](TimePoint) {
    // Without a layout, only the size of file A is at stake, and no alarm should wait for that.
    if (!may_lay_out(context_.config)) stage_ = Stage::unwanted;
  });
}

void Allocator::go_on_without_directory(TimePoint now) {
  stage_ = Stage::unwanted;
  if (may_lay_out(context_.config))
    refuse(device::needs_verifying("the sign does not say which files it has").message, now);
}

Step Allocator::measure() {
  Step step = measuring_.watch(requests_.read_memory([this](const Requests::Memory& memory) {
    memory_ = memory.total;
    measuring_.agreed();
  }));
  return step.on_reply([this](TimePoint) { stage_ = Stage::wanted; }).ignore_refusal();
}

std::optional<Step> Allocator::begin(device::Turn& turn) {
  const TimePoint now = turn.now;
  if (layout_.configuration_for(memory_).empty()) {
    refuse(fmt::format("the messages and pictures take {} bytes, and the sign has {}",
                       layout_.least_bytes(), *memory_),
           now);
  } else if (failures_.left(context_.wall_clock()) == 0) {
    refuse(
        device::needs_verifying("the sign did not take the layout, which is tried again in a day")
            .message,
        now);
  }
  // The sign is dark for seconds while it is erased, so an alarm goes into the priority file first.
  if (stage_ == Stage::refused) return std::nullopt;
  // An alarm that has just ended often comes back, so wait a while longer.
  if (had_alarm_ || shows_alarm()) erase_allowed_at_ = now + calm_before_erase;
  had_alarm_ = shows_alarm();
  if (had_alarm_ || !turn.reached(erase_allowed_at_)) return std::nullopt;
  stage_ = Stage::erase;
  return requests_.write("E4", "clear the error register");
}

bool Allocator::shows_alarm() const {
  const auto is_alarm = [&](const device::Page& page) {
    if (page.is_of_list()) return page.priority > config::Priority::low;
    return page.kind == device::Page::Kind::alarm || page.is_emergency() ||
           (page.priority > config::Priority::low && !page.is_posted() &&
            context_.config.messages[page.place].when.kind != config::Condition::Kind::always);
  };
  return std::ranges::any_of(context_.lineup.winners(), is_alarm);
}

Step Allocator::configure() {
  const Bytes configuration = layout_.configuration_for(memory_);
  return requests_.write(
      "E$" + configuration, "lay out the memory",
      [this, configuration](TimePoint) {
        stage_ = requests_.answers() ? Stage::read_errors : Stage::done;
        sent_ = directory_ = configuration;
        context_.memory_changed();
      },
      erase_time_ - after_erase);
}

void Allocator::failed() {
  // One failure may be noise, or a power cut.
  failures_.try_take(context_.wall_clock());
  context_.memory_changed();
  stage_ = Stage::unknown;
  needs_erase_ = has_failed_ = true;
}

void Allocator::refuse(std::string why, TimePoint now) {
  stage_ = Stage::refused;
  retry_at_ = now + 1h;
  context_.report({ErrorCode::device_error, "changing values blink: " + std::move(why)});
}

void Allocator::invalidate() {
  const bool is_under_way = stage_ >= Stage::erase && stage_ <= Stage::verify;
  if (!is_under_way && requests_.answers()) stage_ = Stage::unknown;
}

void Allocator::start_over() {
  const bool can_configure =
      may_lay_out(context_.config) && !layout_.configuration_for(memory_).empty();
  stage_ = can_configure         ? Stage::configure
           : requests_.answers() ? Stage::unknown
                                 : Stage::unwanted;
  sent_.clear();
  directory_.clear();
  context_.memory_changed();
  erased_();
}

std::string Allocator::place() const {
  return fmt::format("{} {}", context_.wire->bus.name, *context_.config.address);
}

Json Allocator::memory() const {
  return {{"sent", sent_},
          {"to", place()},
          {"failures", failures_.memory()},
          {"has_failed", has_failed_}};
}

void Allocator::recall(const Json& memory) {
  if (memory.at("to") != place()) return;
  sent_ = memory.at("sent").get<Bytes>();
  has_failed_ = memory.value("has_failed", false);
  failures_.recall(memory.value("failures", device::DailyLimit::Memory{}));
  if (stage_ != Stage::wanted || !layout_.is_met_by(sent_)) return;
  stage_ = Stage::done;
  directory_ = sent_;
}

}  // namespace signgate::alpha_classic
