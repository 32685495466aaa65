#include "sparkplug/followed_node.hpp"

namespace signgate::sparkplug {
namespace {

constexpr Duration time_for_births = 3s;
constexpr Duration time_for_stragglers = 1s;
constexpr std::size_t most_held = 64;

}  // namespace

void FollowedNode::follow(Inputs inputs) {
  inputs_ = std::move(inputs);
  std::map<std::string, RemoteNode::Names> wanted;
  for (const auto& entry : inputs_) wanted[entry.first.first].insert(entry.first.second);
  node_.follow(wanted);
  inputs_are_new_ = true;
}

bool FollowedNode::hears(const Letter& letter) {
  if (!way_ || letter.topic.kind == "NBIRTH") way_ = letter.way;
  return way_ == letter.way;
}

bool FollowedNode::holds_back(Letter& letter, TimePoint now) {
  // A device's birth may have overtaken the node's. Nothing else from before that matters now.
  if (letter.topic.kind == "NBIRTH" || letter.topic.kind == "NDEATH")
    std::erase_if(held_, [&](const Letter& it) {
      return it.topic.kind != "DBIRTH" || letter.topic.kind == "NDEATH";
    });
  if (letter.has_waited || node_.is_next(letter.topic, letter.parcel->seq())) return false;
  if (held_.empty()) held_until_ = now + time_for_stragglers;
  held_.push_back(std::move(letter));
  std::size_t bytes = 0;
  for (const Letter& it : held_) bytes += it.parcel->size();
  if (held_.size() >= most_held || bytes > mqtt::max_sparkplug_size) held_until_ = now;
  return true;
}

std::optional<Letter> FollowedNode::release(TimePoint now) {
  const auto lead = [this](const Letter& it) { return node_.lead_of(it.parcel->seq().value()); };
  const auto first =
      std::min_element(held_.begin(), held_.end(),
                       [&](const Letter& a, const Letter& b) { return lead(a) < lead(b); });
  if (first == held_.end() || (lead(*first) > 0 && now < held_until_)) return std::nullopt;
  Letter letter = std::move(*first);
  held_.erase(first);
  letter.has_waited = true;
  return letter;
}

bool FollowedNode::begin(const Letter& letter, TimePoint now) {
  // Its death may have overtaken its last data.
  if (letter.topic.kind.ends_with("DATA") && !node_.is_alive() && now < died_at_ + time_for_births)
    return false;
  return node_.begin(letter.topic, *letter.parcel, teller(now));
}

void FollowedNode::take(const Letter& letter, const Metric& metric, TimePoint now) {
  node_.take(letter.topic, metric, teller(now));
}

void FollowedNode::end(const Letter& letter, TimePoint now) {
  const std::string& kind = letter.topic.kind;
  if (!node_.needs_birth() && now > ask_at_) backoff_.reset();
  if (node_.is_unsettled() && (kind == "NBIRTH" || kind == "NDEATH"))
    settle_at_ = std::max(now, node_.needs_birth() ? ask_at_ : now) + time_for_births;
  if (kind == "NDEATH" && !node_.is_alive()) {
    way_.reset();
    died_at_ = now;
  }
  if (kind.ends_with("BIRTH")) report_missing_metrics(letter.topic);
}

void FollowedNode::refuse(const Letter& letter, const Error& error, TimePoint now) {
  for (const auto& [key, input] : inputs_) {
    if (key.first == letter.topic.device) input->report(error);
  }
  node_.skip(letter.topic, error.code == ErrorCode::too_long, teller(now));
}

void FollowedNode::way_lost(Way way, TimePoint now) {
  if (way_.value_or(Way::own) != way) return;
  way_.reset();
  held_.clear();
  node_.lose_track(teller(now));
  look_again();
}

void FollowedNode::look_again() {
  if (node_.is_alive()) return;
  node_.suspect_birth();
  backoff_.reset();
  ask_at_ = long_ago;
}

void FollowedNode::feed(const logic::Input& input, const logic::Reading& reading,
                        logic::Arrival arrival, TimePoint now) {
  const std::string& name = input.source->id().name;
  plant_.logic().take(input, reading, {name, name, arrival, now}, now);
}

RemoteNode::Tell FollowedNode::teller(TimePoint now) {
  return [this, now](const std::string& device, const std::string& metric,
                     const Result<logic::Reading>& reading) {
    for (auto [at, end] = inputs_.equal_range({device, metric}); at != end; ++at) {
      const logic::Input& input = *at->second;
      if (!reading)
        input.report(
            {reading.error().code, input.source->id().name + ": " + reading.error().message});
      feed(input, reading.value_or(logic::Reading::bad()), {}, now);
    }
  };
}

void FollowedNode::report_missing_metrics(const Topic& birth) const {
  int suggestions_left = 10;  // each takes a look at all names
  for (auto at = inputs_.lower_bound({birth.device, ""});
       at != inputs_.end() && at->first.first == birth.device; ++at) {
    const std::string& name = at->first.second;
    if (node_.knows(birth.device, name)) continue;
    const Words born = suggestions_left-- > 0 ? node_.metrics_of(birth.device) : Words{};
    at->second->report({ErrorCode::bad_topic,
                        fmt::format("{} has no metric {}{}", birth.text(), quote(name),
                                    born.empty() ? "" : "; " + escaped(suggest(name, born)))});
  }
}

void FollowedNode::settle(TimePoint now) {
  settle_at_ = never;
  node_.settle(plant_.config().sparkplug.request_rebirth, teller(now));
  const auto& born = node_.born_devices();
  for (const auto& [key, input] : inputs_) {
    if (born && !key.first.empty() && !contains(*born, key.first))
      input->report(
          {ErrorCode::bad_topic,
           fmt::format("the Sparkplug node {} has no device {}; {}",
                       quote(input->config->metric->node), quote(key.first),
                       born->empty() ? "none was born" : escaped(suggest(key.first, *born)))});
  }
}

void FollowedNode::advance(TimePoint now) {
  // A stored value says nothing of whether its node is still alive.
  if (std::exchange(inputs_are_new_, false)) {
    for (const auto& [key, input] : inputs_)
      feed(*input, node_.reading_of(key.first, key.second), {logic::Arrival::Retained::replayed},
           now);
  }
  if (now >= settle_at_) settle(now);
}

TimePoint FollowedNode::due() const {
  return inputs_are_new_ ? long_ago : std::min(settle_at_, held_.empty() ? never : held_until_);
}

TimePoint FollowedNode::asks_at() const {
  return node_.needs_birth() && plant_.config().sparkplug.request_rebirth ? ask_at_ : never;
}

}  // namespace signgate::sparkplug
