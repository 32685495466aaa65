#include "unit/checks.hpp"

namespace signgate::test::own_slots {

constexpr const char* top =
    R"(alarms: {faults: {topic: f, rows: [{bit: 0, text: Guard}, {bit: 1, text: Oil}]}}
buses: {line: {port: /dev/null}}
x-sign: &sign
  bus: line
  model: inview-p44
  sync_clock: off
  messages: {run: {text: OK}, faults: {each: faults, when: {topic: lit}}}
devices:
)";

std::string entry(const std::string& name, int address, const std::string& keys = "") {
  return fmt::format("  {}: {{<<: *sign, address: {}{}}}\n", name, address, keys);
}

std::string four_signs(const std::string& keys_of_last) {
  return top + entry("a", 1) + entry("b", 2) + entry("c", 3) +
         entry("sign", 4,
               ", bindings: [{topic: n, command: trigger, args: {slot: $value}}]" + keys_of_last);
}

void raise_guard(Rig& rig) {
  rig.publish("lit", "1", true);
  rig.publish("f", "1", true);
  rig.run_for(5s);
}

TEST_CASE("an ended alarm leaves its sign, whatever an edit has called that, and without a state") {
  const std::string edits[] = {entry("b", 2) + entry("renamed", 1), entry("a", 2) + entry("b", 1),
                               entry("b", 2) + entry("a", 1),
                               entry("a", 1, ", slots: 100..160") + entry("b", 2)};
  for (const std::string& edit : edits) {
    for (const std::string way : {"reload", "restart", "lost state"}) {
      if (way == "lost state" && mentions(edit, "slots")) continue;
      INFO(way, ": ", edit);
      Rig rig(top + entry("a", 1) + entry("b", 2));
      raise_guard(rig);
      REQUIRE(rig.pages("a") == Words{"Guard"});
      if (way != "reload") rig.stop(true);
      if (way == "lost state") rig.storage.documents.clear();
      rig.reload(top + edit);
      if (way != "reload") rig.start();
      rig.run_for(5s);
      rig.publish("f", "0", true);
      CHECK(rig.shows({"OK"}, "a"));
      CHECK(rig.shows({"OK"}, "b"));
    }
  }
}

TEST_CASE("so it does if its queue cannot be read, and a full disk has not recorded the alarm") {
  const std::string keys = ", protocol: control";
  Rig rig(top + entry("a", 1, keys));
  rig.run_for(5s);
  rig.storage.error = "disk full";
  raise_guard(rig);
  REQUIRE(rig.pages("a") == Words{"Guard"});
  rig.stop(false);
  rig.storage.error.clear();
  rig.publish("f", "0", true);
  rig.reload(top + entry("a", 1, keys + ", slots: 100..160"));
  rig.start();
  CHECK(rig.shows({"OK"}, "a"));
}

/// Starts with the signs in the other order, and edits "a" again before it can be reached.
void start_with_two_edits(Rig& rig, const std::string& keys = "") {
  rig.plug("line", false);
  rig.reload(top + entry("b", 2) + entry("a", 1, keys));
  rig.start();
  rig.run_for(1s);
  rig.reload(top + entry("b", 2) + entry("a", 1, keys + ", description: Press"));
  rig.plug("line", true);
}

TEST_CASE("a second edit before the sign has answered does not hide that its state was lost") {
  for (const std::string keys : {"", ", witness: off"}) {
    INFO(keys);
    Rig rig(top + entry("a", 1, keys) + entry("b", 2));
    raise_guard(rig);
    rig.stop(true);
    rig.storage.documents.clear();
    rig.publish("f", "0", true);
    start_with_two_edits(rig, keys);
    CHECK(rig.shows({"OK"}, "a"));
  }
}

TEST_CASE("nor that its queue may hold a trigger, which only a clear may take out") {
  Rig rig(top + entry("a", 1) + entry("b", 2));
  rig.command("download", R"({"slot": 7, "text": "Seven"})", "a");
  rig.command("trigger", R"({"slot": 7})", "a");
  rig.stop(true);
  rig.storage.documents.clear();
  start_with_two_edits(rig);
  raise_guard(rig);
  rig.publish("f", "0", true);
  rig.run_for(5s);
  CHECK(rig.objections == Words{});
}

TEST_CASE("nor that a full disk has not recorded its new slots") {
  const std::string first = top + entry("a", 1) + entry("b", 2);
  Rig rig(first);
  rig.run_for(5s);
  rig.stop(true);
  rig.storage.error = "disk full";
  int losses = 0;
  SUBCASE("on a good wire") {}
  SUBCASE("if the new witness is lost at each attempt") { losses = 3; }
  rig.tampering.request = [&](const std::string&, const Bytes& frame) {
    return frame.starts_with(":01060063") && losses-- > 0 ? Bytes() : frame;
  };
  start_with_two_edits(rig);

  raise_guard(rig);
  REQUIRE(rig.shows({"Guard"}, "a"));
  rig.stop(false);
  rig.publish("f", "0", true);
  rig.reload(first);
  rig.start();
  CHECK(rig.shows({"OK"}, "a"));
}

TEST_CASE("a sign that has been out of the file loses its old alarm, or its queue is reported") {
  for (const bool keeps_state : {true, false}) {
    Rig rig(top + entry("a", 1) + entry("b", 2));
    raise_guard(rig);
    rig.reload(top + entry("a", 1));
    rig.publish("f", "0", true);
    rig.stop(true);
    if (!keeps_state) rig.storage.documents.clear();
    rig.reload(top + entry("b", 2));
    rig.start();
    rig.run_for(5s);
    CHECK(rig.logged("send clear_queue") == !keeps_state);
    if (!keeps_state) rig.command("clear_queue", "{}", "b");
    CHECK(rig.shows({"OK"}, "b"));
  }
}

TEST_CASE(
    "a renamed sign keeps its notice, and with swapped addresses a trigger follows its name") {
  Rig rig(top + entry("a", 1) + entry("b", 2));
  rig.command("show", R"({"text": "Note"})", "a");
  rig.reload(top + entry("c", 1) + entry("b", 2));
  CHECK(rig.watch(3s, "a") == Words{"Note"});
  CHECK(rig.storage.documents.contains("notice/c/show"));
  CHECK(!rig.storage.documents.contains("notice/a/show"));
  rig.command("download", R"({"slot": 7, "text": "Seven"})", "b");
  rig.command("trigger", R"({"slot": 7})", "b");
  rig.reload(top + entry("c", 2) + entry("b", 1));
  CHECK(rig.shows({"Seven"}, "a"));
  CHECK(rig.shows({"Note"}, "b"));
}

TEST_CASE("a sign that calls stored messages by number is warned of until it has slots") {
  CHECK(mentions(join(warnings_in(four_signs(""))), "overwrites slots 245..294"));
  CHECK(warnings_in(four_signs(", slots: 380..444")).empty());
  for (const char* keys :
       {"messages: {m: {slot: 5}}", "bindings: [{topic: n, command: add, args: {slot: 5}}]"})
    CHECK(mentions(join(warnings_in(Rig::one("alpha-4000", keys))),
                   "calls stored messages by number"));
}

TEST_CASE("no command calls a slot of the gateway's, and none writes outside its range") {
  Rig unranged(four_signs(""));
  for (const char* command : {"trigger", "add"})
    CHECK(outcome(unranged.command(command, R"({"slot": 289})")) == "rejected bad_argument");

  Rig rig(four_signs(", slots: 380..444"));
  CHECK(outcome(rig.command("trigger", R"({"slot": 380})")) == "rejected bad_argument");
  for (const char* command : {"download", "preview"})
    CHECK(outcome(rig.command(command, R"({"slot": 289, "text": "x"})")) == "rejected not_allowed");
  raise_guard(rig);
  for (const char* name : {"one", "two", "three", "four"})
    rig.command("show", dump({{"name", name}, {"text", name}}));
  int downloads = 0;
  for (const Rig::Frame& frame : rig.frames) {
    const std::size_t at = frame.bytes.find("\002A");
    if (!frame.bytes.starts_with(":04") || at == Bytes::npos) continue;
    const int slot = read_digits(frame.bytes.substr(at + 3, 3), 16).value();
    CHECK((slot >= 380 && slot <= 444));
    ++downloads;
  }
  CHECK(downloads >= 5);
  CHECK(outcome(rig.command("trigger", R"({"slot": 289})")) == "deferred");
}

TEST_CASE("a wrong range is an error that names the cause") {
  const std::pair<const char*, const char*> table[] = {
      {"slots: 444..380", "slots must be a range"},
      {"slots: 380", "slots must be a range"},
      {"slots: 0..9", "slots must be a range"},
      {"slots: 3000..3100", "slot 3100 does not exist"},
      {"slots: 1..2", "three free slots"},
      {"slots: 1..3\nmessages: {m: {text: x}}", "widen 'slots'"},
      {"slots: 1..9\nlast_slot: 9", "either 'slots' or 'last_slot'"},
      {"slots: 1..9\nmessages: {m: {text: x, slot: 10}}", "outside 'slots: 1..9'"}};
  for (const auto& row : table)
    CHECK_MESSAGE(mentions(join(errors_in(Rig::one("inview-p44", row.first))), row.second),
                  row.first);
  for (const char* keys : {"slots: 380-444", "slots: 380 .. 444", "slots: '380..444'"})
    CHECK(errors_in(Rig::one("inview-p44", keys)).empty());
}

TEST_CASE("five signs whose table names slots 1 to 300 get a plan") {
  std::string yaml = "alarms:\n  faults:\n    topic: f\n    rows:\n";
  for (int slot = 1; slot <= 300; ++slot)
    yaml += fmt::format("    - {{code: {0}, slot: {0}, text: T}}\n", slot);
  yaml += "buses: {line: {port: /dev/null}}\ndevices:\n";
  for (int address = 1; address <= 5; ++address)
    yaml += fmt::format(
        "  s{0}: {{bus: line, model: inview-p44, address: {0}, messages: {{f: {{each: "
        "faults}}}}}}\n",
        address);
  CHECK(errors_in(yaml) == Words{});
}

TEST_CASE("a trigger of 0 ends the triggered message") {
  Rig rig(top +
          entry("sign", 1, ", bindings: [{topic: n, command: trigger, args: {slot: $value}}]"));
  rig.command("download", R"({"slot": 7, "text": "Fault 7"})");
  rig.publish("n", "7");
  REQUIRE(rig.shows({"Fault 7"}));
  rig.run_for(2s);
  rig.publish("n", "0");
  CHECK(rig.shows({"OK"}));
  rig.run_for(1s);
  CHECK(outcome(rig.results.back()) == "confirmed");
}

TEST_CASE("a slot that was loaded while the disk was full is not taken for what is stored") {
  Rig rig(top + entry("sign", 1));
  raise_guard(rig);
  rig.stop(true);
  rig.storage.error = "disk full";
  std::string other_words = top + entry("sign", 1);
  replace_all(other_words, "text: OK", "text: Other");
  rig.reload(other_words);
  rig.start();
  rig.publish("f", "0", true);
  REQUIRE(rig.shows({"Other"}));
  rig.stop(true);
  rig.storage.error.clear();
  rig.reload(top + entry("sign", 1));
  rig.start();
  CHECK(rig.shows({"OK"}));
}

TEST_CASE("the wear budget is not refilled by a restart") {
  Rig rig(Rig::one("alpha-4000", R"(downloads_per_day: 200
rewrite_every: 400ms
variables: {v: {topic: v, type: text}}
messages: {m: {text: "{v}"}})"));
  const auto downloads_in_a_minute = [&] {
    const int before = rig.inspect()["stored_writes"];
    for (int second = 0; second < 60; ++second) {
      rig.publish("v", fmt::format("T{}", rig.frames.size()));
      rig.run_for(1s);
    }
    return rig.inspect()["stored_writes"].get<int>() - before;
  };
  CHECK(downloads_in_a_minute() >= 15);
  for (const bool cleanly : {true, false}) {
    rig.restart(cleanly);
    CHECK(downloads_in_a_minute() <= 2);
  }
}

}  // namespace signgate::test::own_slots
