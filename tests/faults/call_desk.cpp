#include "faults/call_desk.hpp"

namespace signgate::test {
namespace {

/// A gateway that is held up dates an acknowledgement to when it gets round to it.
constexpr Duration in_flight = 3s;

std::string id_of(const std::string& station) { return "calls/" + station + "/0"; }

}  // namespace

CallDesk::CallDesk(Rig& rig, Peer& second, Dice& dice, Words& broken)
    : rig_(rig), dice_(dice), broken_(broken), second_(second) {
  for (const auto& call : calls_) rig_.broker.publish_to_all({"call/" + call.first, "0", 0, true});
}

std::string CallDesk::make_traffic() {
  const std::string station = dice_.one_in(2) ? "a" : "b";
  switch (dice_.below(7)) {
    case 0: return shelve(station);
    case 1:
    case 2: return acknowledge(station);
    default: return toggle(station);
  }
}

std::string CallDesk::toggle(const std::string& station) {
  Call& call = calls_[station];
  if (!call.is_active && rig_.now < call.acknowledged_at + in_flight) return "";
  call.is_active = !call.is_active;
  call.may_be_acknowledged = call.must_be_acknowledged = false;
  rig_.broker.publish_to_all({"call/" + station, call.is_active ? "1" : "0", 0, true});
  return fmt::format("call {} {}", station, call.is_active);
}

std::string CallDesk::acknowledge(const std::string& station) {
  Call& call = calls_[station];
  const std::string way = std::array{"button", "annex", "sg"}[dice_.below(3)];
  call.acknowledged_at = rig_.now;
  call.may_be_acknowledged = call.is_active;
  if (way != "sg" && rig_.now > call.shelved_until + in_flight)
    call.must_be_acknowledged = call.is_active;
  rig_.broker.publish_to_all(way == "button" ? mqtt::Message{"call-ack/" + station, "1", 1}
                                             : mqtt::Message{way + "/plant/cmd/ack",
                                                             dump({{"alarm", id_of(station)}}), 1});
  return fmt::format("acknowledge {} by {}", station, way);
}

std::string CallDesk::shelve(const std::string& station) {
  Call& call = calls_[station];
  const Duration ttl = dice_.one_in(2) ? Duration(8h) : 1s;
  call.shelved_until = rig_.now + ttl;
  call.must_be_acknowledged = false;
  rig_.broker.publish_to_all(
      {"annex/plant/cmd/shelve", dump({{"alarm", id_of(station)}, {"ttl", ttl / 1s}}), 1});
  return fmt::format("shelve {} for {}", station, format_duration(ttl));
}

void CallDesk::check_second_gateway() {
  if (second_.has_caught_up()) check(second_.plant(), "the second gateway", false);
}

void CallDesk::check_both() {
  check(second_.plant(), "the second gateway", true);
  check(rig_.plant(), "the gateway", true);
}

void CallDesk::check(gateway::Plant& plant, const std::string& who, bool is_final) {
  for (const auto& [station, call] : calls_) {
    const logic::Alarm* alarm = plant.alarms().find(id_of(station));
    const bool is_active = alarm != nullptr && alarm->is_active();
    const bool is_acknowledged = is_active && alarm->state == logic::AlarmState::acknowledged;
    const bool is_shelved = plant.alarms().is_shelved(id_of(station));
    const auto expect = [&, station = station](bool holds, const char* otherwise) {
      if (!holds) broken_.push_back(fmt::format("{} has call {} {}", who, station, otherwise));
    };
    expect(!is_acknowledged || call.may_be_acknowledged, "acknowledged, though nobody has seen it");
    expect(!is_shelved || rig_.now < call.shelved_until + 1s, "on a shelf that has ended");
    if (!is_final) continue;
    expect(is_active == call.is_active || !plant.alarms().is_verified("calls"), "wrong");
    expect(is_acknowledged || !is_active || !call.must_be_acknowledged, "unacknowledged");
    expect(is_shelved || rig_.now >= call.shelved_until, "off its shelf");
  }
}

}  // namespace signgate::test
