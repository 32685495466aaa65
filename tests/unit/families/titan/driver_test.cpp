#include "families/titan/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::titan_family {

using titan::Code;

TEST_CASE("titan: the format follows the panel's size and the text") {
  const std::tuple<const char*, const char*, const char*> cases[] = {
      {"128x8", "Centred Red", "8000000011~c0Centred Red"},
      {"256x16", "Top Line\n<green>Bottom Line", "8000000011~c0Top Line~n11~c1Bottom Line"},
      {"128x16", "<yellow><flash>On</flash> off", "8100000011~c2~f1On~f0 off"},
      {"128x16", "Seventeen letters", "8000000011~c0Seventeen letters"},
      {"64x16", "<right>Much too wide for it", "8000000020~c0Much too wide for it"},
      {"128x24", "a\n<large>b", "8200000011~c0a~n11~c0b"},
      {"128x24", "JAM", "8300000011~c0JAM"},
      {"128x32", "a\n<huge>b", "8400000011~c0a~n11~c0b"},
      {"128x32", "a\nb\n<large>c", "8500000011~c0a~n11~c0b~n11~c0c"},
      {"128x32", "a\nb", "8600000011~c0a~n11~c0b"},
      {"128x32", "<left>5~6", "8700000001~c05~~6"}};
  for (const auto& [size, source, data] : cases) {
    Rig rig(Rig::one("titan", "size: "s + size));
    CHECK(outcome(rig.command("show", dump({{"markup", source}}))) == "confirmed");
    CHECK(rig.inspect()["message"] == data);
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("titan: stored messages are written only on change, chain, and yield to alarms") {
  Rig rig(Rig::one("titan",
                   "allow: [delete_stored]\nmessages: {run: {text: Run}, jam: {text: JAM, "
                   "priority: high, when: {topic: jam}}}"));
  CHECK(rig.drop("sign").simulator->set("check_characters", "on"));
  const char* first = R"({"slot": 1, "text": "One", "time": 2, "next": 60})";
  CHECK(rig.command("store", first)["data"]["written"] == true);
  CHECK(rig.command("store", first)["data"]["written"] == false);
  rig.command("store", R"({"slot": 60, "text": "Two", "format": 1})");
  CHECK(rig.inspect()["stored_writes"] == 2);
  CHECK(rig.command("read_stored", R"({"slot": 1})")["data"] ==
        json("{'format': 2, 'time': 2, 'next': 60, 'message': '11~c0One'}"));
  CHECK(outcome(rig.command("show_stored", R"({"slot": 1, "beep": true})")) == "confirmed");
  CHECK(rig.pages() == Words{"One"});
  CHECK(rig.shows({"Two"}, "sign", 3s));
  rig.publish("jam", "1");
  CHECK(rig.shows({"JAM"}));
  rig.publish("jam", "0");
  CHECK(rig.shows({"One"}));
  CHECK(rig.inspect()["beeps"] == 1);
  rig.command("clear");
  CHECK(rig.pages().empty());
  rig.command("display", R"({"text": "Brief", "time": 2})");
  CHECK(rig.pages() == Words{"Brief"});
  CHECK(rig.shows({"Run"}, "sign", 3s));
  rig.command("display", R"({"text": "Brief", "time": 1, "next": 60})");
  rig.run_for(2s);
  rig.restart(true);
  CHECK(!rig.run_until([&] { return rig.pages() != Words{"Two"}; }));
  CHECK(outcome(rig.command("delete_stored", R"({"slot": 1})")) == "confirmed");
  CHECK(rig.command("show_stored", R"({"slot": 1})")["error"]["message"] ==
        "error 5001: invalid slot");
  CHECK(rig.shows({"Run"}));
  CHECK(rig.objections == Words{});
}

TEST_CASE("titan: reports and settings") {
  Rig rig(Rig::one("titan",
                   "size: 192x24\nallow: [write_rs485, write_rs232, write_nvram, reload_nvram, "
                   "load_defaults, reboot]\nmessages: {run: {text: Run}}"));
  CHECK(rig.drop("sign").simulator->set("contact2", "on"));
  CHECK(rig.command("read_contacts")["data"]["contacts"] ==
        json("[false, false, true, false, false, false, false, false]"));
  CHECK(rig.command("read_contacts", R"({"contact": 2})")["data"]["closed"] == true);
  CHECK(rig.command("read_bounds")["data"] == json("{'width': 192, 'height': 24}"));
  CHECK(rig.command("read_switches")["data"]["switches"] == 0x15);
  CHECK(rig.command("read_inventory")["data"]["slots"] == 60);
  CHECK(mentions(rig.command("read_identity")["data"]["identity"], "Titan"));
  CHECK(rig.command("read_channel")["data"]["channel"] == 1);
  CHECK(outcome(rig.command("beep")) == "confirmed");
  rig.command("write_rs232", R"({"baud": 9600, "address": 7, "delay": 5})");
  CHECK(rig.frames_with("\002F9014500010507020305\003") == 1);
  rig.command("write_nvram");
  rig.command("load_defaults");
  CHECK(rig.command("read_rs232")["data"]["baud"] == 38400);
  rig.command("reload_nvram");
  CHECK(rig.command("read_rs232")["data"] ==
        json("{'baud': 9600, 'address': 7, 'start': 2, 'end': 3, 'delay': 5}"));
  rig.command("write_rs485", R"({"baud": 300, "address": 9})");
  CHECK(rig.command("read_rs485")["data"]["address"] == 9);
  CHECK(outcome(rig.command("reboot")) == "confirmed");
  CHECK(rig.shows({"Run"}, "sign", 3s));
  CHECK(rig.objections == Words{});
}

TEST_CASE("titan: nothing that a locked port withheld is taken as known") {
  Rig rig(Rig::one("titan", "size: 64x8\nvariables: {c: {from: sign.contact0}}"));
  rig.run_for(2s);
  CHECK(rig.state()["variables"]["c"]["quality"] == "good");
  CHECK(rig.drop("sign").simulator->set("locked", "on"));
  rig.reload(Rig::one("titan", "variables: {c: {from: sign.contact0}}"));
  rig.run_for(2s);
  CHECK(rig.state()["variables"]["c"]["quality"] == "bad");
  CHECK(rig.drop("sign").simulator->set("locked", "off"));
  rig.command("show", "JAM");
  CHECK(rig.shows({"JAM"}));
}

TEST_CASE("titan: a locked port and a message that is too long are said in words, and overcome") {
  Rig rig(Rig::one("titan"));
  CHECK(rig.drop("sign").simulator->set("locked", "on"));
  CHECK(mentions(rig.command("show", "x")["error"]["message"], "locked"));
  CHECK(rig.drop("sign").simulator->set("locked", "off"));
  CHECK(rig.shows({"x"}));
  CHECK(rig.drop("sign").simulator->set("longest_message", "50"));
  CHECK(mentions(rig.command("show", std::string(60, 'y'))["error"]["message"], "too long"));
  CHECK(rig.run_until([&] { return rig.pages().at(0).ends_with("y..."); }));
}

TEST_CASE("titan: a limit that one refusal has taught is tried again, behind the cut text") {
  Rig rig(Rig::one("titan"));
  const std::string words(60, 'y');
  CHECK(rig.drop("sign").simulator->set("longest_message", "50"));
  rig.command("show", words);
  rig.run_for(10s);
  const Words cut = rig.pages();
  REQUIRE(cut.at(0).ends_with("y..."));
  CHECK(rig.watch(2min) == cut);
  CHECK(rig.drop("sign").simulator->set("longest_message", "240"));
  CHECK(rig.shows({words}, "sign", 3min));
}

TEST_CASE("titan: a check or a contact of one character, and a slow store") {
  for (const Words& quirks : {Words{"one_check_character"}, Words{"one_digit_contacts"},
                              Words{"one_digit_contacts", "one_check_character"},
                              Words{"slow_store", "check_characters", "stored_without_timing"}}) {
    Rig rig(Rig::one("titan"));
    rig.switch_on(quirks);
    CHECK(rig.drop("sign").simulator->set("contact2", "1"));
    CHECK(rig.command("read_contacts")["data"]["contacts"] ==
          json("[false, false, true, false, false, false, false, false]"));
    CHECK(rig.command("read_contacts", R"({"contact": 1})")["data"]["closed"] == false);
    CHECK(outcome(rig.command("store", R"({"slot": 1, "text": "x"})")) == "confirmed");
    CHECK(rig.command("store", R"({"slot": 1, "text": "x"})")["data"]["written"] == false);
    CHECK(rig.state()["counters"]["timeouts"] == 0);
  }
}

TEST_CASE("titan: rotating right, the half space, slot 0 and format 0") {
  Rig rig(Rig::one("titan", "format: 1"));
  rig.command("show", R"({"markup": "<right><scroll-right>A<half-space>B"})");
  CHECK(rig.frames_with("8000000022~c0A~s0B\003") == 1);
  CHECK(outcome(rig.command("store", R"({"slot": 0, "text": "x"})")) == "confirmed");
  CHECK(outcome(rig.command("store", R"({"slot": 3, "format": 0})")) == "confirmed");
  CHECK(rig.frames_with("\002F9019A00010300000000\003") == 1);
  CHECK(rig.command("read_stored", R"({"slot": 3})")["data"]["format"] == 0);
  CHECK(rig.objections == Words{});
}

TEST_CASE("titan: a new value waits for one lap at the sign's own scrolling speed") {
  for (const auto& [step, paints] : {std::pair("10ms", 8), std::pair("80ms", 1)}) {
    Rig rig(Rig::one(
        "titan",
        "repaint_every: off\nvariables: {v: {}}\nmessages: {m: {text: '<scroll>{v}'}}\nscroll_step: "s +
            step));
    for (int i = 0; i < 110; ++i) {
      rig.set("v", std::to_string(i % 10));
      rig.run_for(100ms);
    }
    CHECK(rig.inspect()["paints"] == paints);
  }
}

TEST_CASE("titan: the store is written within a budget that survives a kill") {
  Rig rig(Rig::one("titan", "stored_writes_per_day: 2\nallow: [delete_stored]"));
  for (const char* text : {"a", "a", "b"})
    CHECK(outcome(rig.command("store", dump({{"slot", 1}, {"text", text}}))) == "confirmed");
  rig.restart(false);
  CHECK(outcome(rig.command("store", R"({"slot": 1, "text": "c"})")) == "failed budget_spent");
  CHECK(outcome(rig.command("delete_stored", R"({"slot": 1})")) == "rejected budget_spent");
  CHECK(rig.inspect()["stored_writes"] == 2);
  rig.wall_offset += 24h;
  rig.run_for(7s);
  CHECK(outcome(rig.command("store", R"({"slot": 1, "text": "c"})")) == "confirmed");
}

}  // namespace signgate::test::titan_family
