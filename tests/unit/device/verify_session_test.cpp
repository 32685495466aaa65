#include "support/onlooker.hpp"
#include "unit/checks.hpp"

namespace signgate::test::verify_sessions {

Verified verified(const char* model, const Words& quirks, bool with_person,
                  const std::string& keys = "") {
  Rig rig(Rig::one(model, keys));
  rig.stop(false);
  rig.switch_on(quirks);
  return verify_sign(rig, with_person);
}

TEST_CASE("verify without questions finds what a wire can tell, and says what is left") {
  const std::tuple<const char*, const char*, const char*> cases[] = {
      {"inview-p44", "download_only_as_broadcast", "{'download_address': 'broadcast'}"},
      {"inview-p44", "packet_address_must_be_00", "{'download_address': 'frame'}"},
      {"inview-p44", "download_needs_lrc", "{'download_lrc': true}"},
      {"inview-p44", "colon_starts_frame", "{'colons': false}"},
      {"inview-p44", "queue_read_unanswered", "{'read_queue': false}"},
      {"inview-p44", "download_stays_queued", "{'remove_by': 'clear'}"},
      {"inview-p44", "pads_text_variables", "{}"},
      {"betabrite", "priority_read_unanswered", "{'read_back': false}"},
      {"titan", "no_bounds", "{'size': '128x16'}"},
      {"ald118", "refuses_font_0", "{'font': 1}"}};
  for (const auto& [model, quirk, keys] : cases) {
    const Verified found = verified(model, {quirk}, false);
    CHECK(found.result.has_value());
    CHECK(found.findings.device_keys == json(keys));
    CHECK(!found.findings.unsettled.empty());
  }
  CHECK(verified("titan", {"contacts_reversed"}, true).findings.device_keys ==
        json("{'contact_order': 'reversed'}"));
  CHECK(verified("betabrite", {"text_read_blanks"}, true).findings.device_keys ==
        json("{'read_back': false}"));
}

TEST_CASE(
    "verify names its slots first, touches no others, and puts back the queue and the registers") {
  Rig rig(Rig::one("inview-p44", "last_slot: 300"));
  rig.command("download", R"({"slot": 7, "text": "Mine"})");
  rig.command("write_variables", R"({"first": 98, "values": [11, 22]})");
  rig.command("add", R"({"slot": 7})");
  rig.stop(true);
  const Json before = rig.inspect();
  const Verified found = verify_sign(rig, false);
  CHECK(mentions(found.told.at(0), "slots 298 and 299"));
  Json after = rig.inspect();
  for (const char* slot : {"298", "299"}) after["slots"].erase(slot);
  for (const char* part : {"slots", "queue", "registers", "partition"})
    CHECK(after[part] == before[part]);
  CHECK(rig.drop("sign").simulator->take_objections() == Words{});
}

TEST_CASE("verify erases nothing on the other signs, and fails on a dead one") {
  for (const std::string model : {"betabrite", "titan", "ald118", "inview-p44"}) {
    Rig rig(Rig::one(model));
    rig.stop(false);
    const Json before = rig.inspect();
    CHECK(verify_sign(rig, true).result.has_value());
    if (model == "betabrite") CHECK(rig.inspect()["files"] == before["files"]);
    if (model == "titan" || model == "ald118") CHECK(rig.inspect()["stored_writes"] == 0);
    rig.power("sign", false);
    for (const bool with_person : {true, false})
      CHECK(!verify_sign(rig, with_person).result.has_value());
  }
}

TEST_CASE("verify leaves nothing behind that the gateway would take for its own words") {
  for (const bool with_person : {true, false}) {
    Rig rig(
        Rig::one("inview-p44",
                 "messages: {run: {text: RUN}, jam: {text: JAM, priority: high, when: manual}}"));
    rig.command("raise", R"({"message": "jam"})");
    rig.command("refresh");
    rig.run_for(10s);
    rig.stop(true);
    CHECK(verify_sign(rig, with_person).result.has_value());
    rig.start();
    rig.run_for(3s);
    CHECK(rig.watch(10s) == Words{"JAM"});
    rig.command("lower", R"({"message": "jam"})");
    CHECK(rig.watch(10s) == Words{"RUN"});
  }
}

TEST_CASE("verify finds an adapter that echoes") {
  Rig rig(Rig::one("inview-p44"));
  rig.stop(false);
  rig.wire("line").echo = true;
  const Verified found = verify_sign(rig, true);
  CHECK(found.findings.bus_keys == json("{'echo': true}"));
  CHECK(found.findings.device_keys == Json::object());
}

}  // namespace signgate::test::verify_sessions
