#include "device/simulator.hpp"

#include "base/scalar.hpp"

namespace signgate::device {

Bytes Simulator::hear(const Heard& heard) {
  if (heard.began < silent_until_) {
    // The sign is busy, and the byte is lost.
    if (!silent_after_.empty()) {
      object(fmt::format("broken pause: a frame came {} ms too soon after {}",
                         (silent_until_ - heard.began) / 1ms, std::exchange(silent_after_, "")));
    }
    return {};
  }
  byte_ended_earliest_ = heard.ended_earliest;
  return receive(heard.byte, heard.ended);
}

bool Simulator::has(std::string_view quirk) const {
  if (switched_on_.empty()) return false;
  if (!contains(quirks_, quirk)) throw std::logic_error("an undeclared quirk: " + quote(quirk));
  return contains(switched_on_, quirk);
}

Result<> Simulator::set(std::string_view name, std::string_view value) {
  if (!contains(quirks_, name)) {
    return bad_argument("this device has no {} to set; {}", quote(name),
                        suggest(name, to_words(quirks_)));
  }
  const auto on = read_bool(value);
  if (!on) return bad_argument("{} is on or off, not {}", name, quote(value));
  std::erase(switched_on_, name);
  if (*on) switched_on_.emplace_back(name);
  return {};
}

text::Markup Simulator::face(TimePoint now) const {
  std::vector<text::Markup> all = pages(now);
  if (all.empty()) return {};
  const auto turn_of = [](const text::Markup& page) {
    return std::max<Duration>(page.hold.value_or(3s), 300ms);
  };
  Duration round{};
  for (const text::Markup& page : all) round += turn_of(page);
  Duration into_round = now.time_since_epoch() % round;
  for (text::Markup& page : all) {
    into_round -= turn_of(page);
    if (into_round < 0s) return std::move(page);
  }
  return {};
}

text::Picture Simulator::picture(TimePoint now) const {
  return text::render(face(now), panel(), now.time_since_epoch());
}

Bytes Simulator::object(std::string objection) {
  constexpr std::size_t most_kept = 100;
  if (objections_.size() < most_kept) objections_.push_back(std::move(objection));
  return {};
}

void Simulator::demand_silence(Duration pause, std::string after_what) {
  silent_until_ = byte_ended_earliest_ + pause;
  silent_after_ = std::move(after_what);
}

}  // namespace signgate::device
