#include <set>

#include "families/alpha_classic/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::classic {

std::string press(const std::string& model, const std::string& keys) {
  return Rig::one(model, keys + R"(
variables: {n: {}, who: {type: text}}
messages:
  run: {text: "<green>N {n}"}
  jam: {text: "<flash>JAM {who}", priority: high, when: manual}
  help: {text: HELP, priority: high, when: manual})");
}

Json writes_of(Rig& rig) { return rig.inspect()["stored_writes"]; }

TEST_CASE("classic: with a layout, values and alarms come without rewriting any message") {
  for (const char* model : {"alpha-classic", "betabrite"}) {
    Rig rig(press(model, "allow: clear_memory\npreload: true"));
    CHECK(rig.shows({"N --"}, "sign", 15s));
    CHECK(rig.frames_with("E$~AU0010FF00AAU0200FF00BAU0040FF00CAU0040FF00DAU0040FF00}BL00200000|"
                          "BL007D0000\003") == 1);
    rig.run_for(5s);
    const Json writes = writes_of(rig);
    for (const char* value : {"12", "-0.5", "123456789"}) {
      rig.set("n", value);
      CHECK(rig.shows({"N "s + value}, "sign", 700ms));
    }
    rig.run_for(12s);
    CHECK(rig.state()["evidence"] == "sent");  // a STRING is never read back
    CHECK(rig.state()["text"] == "N 123456789");
    rig.set("who", "Zoë");
    CHECK(outcome(rig.command("raise", R"({"message": "jam"})")) == "sent");
    CHECK(outcome(rig.command("raise", R"({"message": "help"})")) == "confirmed");
    CHECK(rig.pages() == Words{"JAM Zoë", "HELP"});
    CHECK(rig.frames_with("G|Zo\x08\x29\003") == 1);
    CHECK(rig.frames_with("E.SUCD\003") == 1);
    rig.set("who", std::string(100, 'x') + " " + std::string(40, '7'));
    CHECK(rig.shows({"JAM " + std::string(100, 'x') + " ...", "HELP"}));
    rig.run_for(1s);
    CHECK(rig.logged("is cut"));

    rig.restart(true);
    rig.run_for(30s);
    CHECK(writes_of(rig) == writes);
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("classic: the sign is erased only for a layout that it lacks") {
  for (const std::string wiring : {"", "\nanswers: false"}) {
    Rig rig(press("alpha-classic", "allow: clear_memory" + wiring));
    rig.run_for(20s);
    CHECK(rig.inspect()["erasures"] == 2);
    std::string yaml = press("alpha-classic", "allow: clear_memory" + wiring);
    rig.reload(yaml.replace(yaml.find("<green>N"), 8, "<green>Count"));
    CHECK(rig.shows({"Count --"}));
    rig.restart(false);
    rig.run_for(2min);
    CHECK(rig.inspect()["erasures"] == 2);
    rig.reload(yaml.replace(yaml.find("n: {}"), 5, "n: {}, more: {}"));
    rig.run_for(20s);
    CHECK(rig.inspect()["erasures"] == 4);
    CHECK(rig.pages() == Words{"Count --"});
    rig.reload(yaml.erase(yaml.find("  help:")));
    rig.run_for(20s);
    CHECK(rig.inspect()["erasures"] == 4);
    CHECK(outcome(rig.command("show", R"({"markup": "<top><large>Hi"})")) ==
          (wiring.empty() ? "confirmed" : "sent"));
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("classic: without leave to erase, the files 0 and A do") {
  Rig rig(press("betabrite", ""));
  rig.set("n", "7");
  CHECK(rig.shows({"N 7"}));
  CHECK(rig.frames_with("A0\x1B b\x18\x1E"
                        "0\x1A"
                        "3\x1C"
                        "2N 7\003") == 1);
  const std::string longer(200, 'y');
  CHECK(outcome(rig.command("show", longer)) == "confirmed");
  CHECK(rig.pages() == Words{longer});
  CHECK(rig.frames_with("\002A0\003") == 1);
  CHECK(outcome(rig.command("show", std::string(600, 'y'))) == "rejected too_long");
  CHECK(outcome(rig.command("clear_memory")) == "rejected not_allowed");
  CHECK(rig.frames_with("E$") == 0);
  CHECK(rig.objections == Words{});
  CHECK(mentions(join(errors_in(press("betabrite", "pictures: 1"))), "allow: [clear_memory]"));
}

TEST_CASE("classic: with nothing active the sign is blank") {
  for (const std::string allow : {"", "allow: clear_memory"}) {
    Rig rig(Rig::one("betabrite", allow));
    rig.command("show", "Hi");
    CHECK(outcome(rig.command("hide")) == "confirmed");
    CHECK(rig.pages() == Words{});
  }
}

TEST_CASE("classic: a power loss between two checks is repaired, pictures and clock too") {
  Rig rig(Rig::one("alpha-classic",
                   "allow: clear_memory\npictures: 1\nmessages: {m: {text: '<effect snow><bitmap "
                   "1>Hi <date>'}}"));
  CHECK(outcome(rig.command("store_picture",
                            R"({"number": 1, "image": "P1 2 2 1 0 0 1", "color": "green"})")) ==
        "sent");
  CHECK(outcome(rig.command("store_picture", R"({"number": 2, "image": "P1 1 1 1"})")) ==
        "rejected bad_argument");
  for (int round = 0; round < 2; ++round) {
    rig.run_for(25s);
    CHECK(rig.inspect()["files"]["}"] == "020220\\r02\\r");
    CHECK(rig.drop("sign").simulator->face(rig.now).effect == "snow");
    CHECK(mentions(rig.pages().at(0), "Hi 12/20/26"));
    rig.power("sign", true);
  }
  CHECK(rig.objections == Words{});
}

TEST_CASE(
    "classic: a write that never arrives leaves the register clean, and is still not confirmed") {
  Rig rig(press("betabrite", ""));
  REQUIRE(rig.shows({"N --"}));
  int to_lose = 1;
  rig.tampering.request = [&](const std::string&, const Bytes& bytes) {
    return mentions(bytes, "Hi") && to_lose-- > 0 ? "" : bytes;
  };
  CHECK(outcome(rig.command("show", "Hi 1")) == "confirmed");
  CHECK(rig.pages() == Words{"Hi 1"});
  to_lose = 100;
  CHECK(outcome(rig.command("show", "Hi 2")) == "failed device_error");
}

TEST_CASE("classic: a sign that is too small for the layout still shows the truth") {
  Rig rig(press("alpha-classic", "allow: clear_memory"));
  CHECK(rig.drop("sign").simulator->set("memory", "300"));
  CHECK(rig.shows({"N --"}, "sign", 20s));
  CHECK(rig.logged("the sign has 300"));
  rig.restart(true);
  rig.run_for(3h);
  CHECK(rig.inspect()["erasures"] == 0);
}

TEST_CASE("classic: whichever packet is damaged, the sign ends up right") {
  for (const std::string keys :
       {"allow: clear_memory", "allow: clear_memory\nread_back: false", "read_back: false"}) {
    for (int victim = 0; victim < 20; ++victim) {
      INFO(keys << ", packet " << victim);
      Rig rig(press("betabrite", keys));
      int count = 0;
      rig.tampering.request = [&](const std::string&, Bytes bytes) {
        if (count++ == victim) bytes[bytes.size() - 2] ^= 1;
        return bytes;
      };
      rig.run_for(12s);
      rig.set("n", "777");
      rig.run_for(1s);
      rig.command("speaker", R"({"on": true})");
      CHECK(rig.shows({"N 777"}, "sign", 30s));
    }
  }
}

TEST_CASE("classic: an alarm just after a power loss is confirmed only once it shows") {
  for (const std::string keys : {"", "\nread_back: false"}) {
    Rig rig(press("betabrite", "allow: clear_memory" + keys));
    rig.run_for(20s);
    rig.power("sign", true);
    CHECK(outcome(rig.command("raise", R"({"message": "help"})")) ==
          (keys.empty() ? "confirmed" : "sent"));
    CHECK(rig.pages() == Words{"HELP"});
  }
}

TEST_CASE("classic: an alarm that has shown before shows again just after a power loss") {
  for (const std::string keys : {"", "\nread_back: false"}) {
    Rig rig(press("alpha-classic", "allow: clear_memory" + keys));
    rig.run_for(20s);
    for (const char* command : {"raise", "lower"}) {
      rig.command(command, R"({"message": "help"})");
      rig.run_for(3s);
    }
    rig.power("sign", true);
    rig.command("raise", R"({"message": "help"})");
    CHECK_MESSAGE(rig.shows({"HELP"}, "sign", 3s), keys);
  }
}

TEST_CASE("classic: a change just after a power loss does not hide that the other pages are gone") {
  const std::pair<const char*, const char*> changes[] = {
      {"show", R"({"text": "X", "priority": "low"})"}, {"raise", R"({"message": "x"})"}};
  for (const auto& change : changes) {
    INFO(change.first);
    Rig rig(Rig::one("alpha-classic",
                     "allow: clear_memory\nmessages: {a: {text: A}, x: {text: X, when: manual}}"));
    rig.run_for(20s);
    rig.power("sign", true);
    rig.command(change.first, change.second);
    CHECK(rig.shows({"A", "X"}, "sign", 20s));
  }
}

TEST_CASE("classic: without a layout, messages take turns in whatever room the sign has") {
  std::string messages = "allow: raw\nmessages:";
  for (int number = 0; number < 12; ++number)
    messages += fmt::format("\n  m{0}: {{text: {0}{1}}}", number, std::string(48, 'x'));
  for (const std::string foreign : {"", "E$AAU0040FF00", "E$BAU0400FF00"}) {
    Rig rig(Rig::one("alpha-classic", messages));
    if (!foreign.empty()) {
      CHECK(rig.drop("sign").simulator->set("memory", foreign[2] == 'A' ? "80" : "2000"));
      rig.command("raw", dump({{"hex", to_hex(alpha_classic::packet(0, foreign))}}));
      rig.run_for(30s);
    }
    std::set<std::string> seen;
    rig.run_until(
        [&] {
          for (const std::string& page : rig.pages()) seen.insert(page);
          return false;
        },
        90s);
    CHECK(seen.size() == 12);
  }
}

TEST_CASE("classic: one-shots are confirmed by the error register") {
  Rig rig(press("betabrite", "allow: [reset, set_address]"));
  CHECK(outcome(rig.command("tone")) == "confirmed");
  CHECK(outcome(rig.command("tone", R"({"pitch": 16, "length": 0.3, "times": 2})")) == "confirmed");
  CHECK(rig.frames_with("E(21031\003") == 1);
  CHECK(outcome(rig.command("speaker", R"({"on": false})")) == "confirmed");
  CHECK(outcome(rig.command("tone")) == "rejected not_allowed");
  CHECK(outcome(rig.command("speaker", R"({"on": true})")) == "confirmed");
  CHECK(outcome(rig.command("sync_clock")) == "confirmed");
  CHECK(rig.frames_with("E;122026\003") == 1);
  CHECK(rig.command("info")["data"]["memory"] == 5482);
  CHECK(outcome(rig.command("reset")) == "sent");
  CHECK(outcome(rig.command("set_address", R"({"address": 9})")) == "sent");
  CHECK(rig.inspect()["tones"] == 2);
  CHECK(rig.objections == Words{});
  rig.tampering.request = [](const std::string&, Bytes bytes) {
    return mentions(bytes, "E(1") ? bytes.replace(bytes.find("(1"), 2, "(0") : bytes;
  };
  CHECK(mentions(rig.command("tone")["error"]["message"], "a wrong checksum"));
}

TEST_CASE("classic: no file is read before it is written, and at rest nothing blanks the display") {
  for (const std::string allow : {"", "allow: clear_memory"}) {
    Rig rig(press("alpha-classic", allow));
    rig.switch_on({"text_read_blanks"});
    for (int round = 0; round < 2; ++round) {
      rig.run_for(25s);
      rig.command("show", std::string(200, 'x'));
      rig.publish("sg/sign/cmd/raise", R"({"message": "help"})");
      CHECK(rig.run_until([&] { return contains(rig.pages(), "HELP"); }, 1s));
      rig.command("hide");
      rig.command("lower", R"({"message": "help"})");
      rig.set("n", "7");
      rig.run_for(15s);
      CHECK(rig.watch(5min) == Words{"N 7"});
      rig.restart(false);
      rig.power("sign", true);
    }
    CHECK(rig.inspect()["unwritten_reads"] == 0);
    CHECK(rig.frames_with("\002H") == 0);
  }
}

TEST_CASE("classic: files are as large as their texts, so a BetaBrite holds dozens") {
  const auto with_messages = [](int count, int length) {
    std::string keys = "allow: clear_memory\nmessages:";
    for (int i = 0; i < count; ++i)
      keys += fmt::format("\n  m{}: {{text: {}, when: manual}}", i, std::string(length, 'x'));
    return Rig::one("betabrite", keys);
  };
  Rig rig(with_messages(80, 30));
  rig.run_for(20s);
  CHECK(outcome(rig.command("raise", R"({"message": "m79"})")) == "confirmed");
  rig.restart(true);
  rig.run_for(2h);
  CHECK(rig.inspect()["erasures"] == 2);
  CHECK(rig.state()["last_error"].is_null());
  CHECK(mentions(join(warnings_in(with_messages(80, 100))), "the sign has 5482"));
}

TEST_CASE("classic: a sign that keeps refusing its layout is erased twice a day, restarts or not") {
  Rig rig(press("alpha-classic", "allow: clear_memory"));
  rig.switch_on({"memory_read_unanswered"});
  CHECK(rig.drop("sign").simulator->set("memory", "300"));
  for (int hour = 0; hour < 3; ++hour) {
    rig.run_for(70min);
    CHECK(rig.pages() == Words{"N --"});
    rig.restart(true);
  }
  CHECK(rig.frames_with("\002E$\003") == 2);
}

TEST_CASE("classic: an alarm does not wait for the sign to be erased") {
  Rig rig(press("betabrite", "allow: clear_memory"));
  rig.publish("sg/sign/cmd/raise", R"({"message": "help"})");
  CHECK(rig.shows({"HELP"}, "sign", 2s));
  CHECK(rig.watch(1min) == Words{"HELP"});
  rig.command("lower", R"({"message": "help"})");
  CHECK(rig.shows({"N --"}));
  rig.run_for(3s);
  CHECK(rig.inspect()["erasures"] == 0);  // an alarm that has just ended often comes back
  rig.run_for(30s);
  CHECK(rig.pages() == Words{"N --"});
  CHECK(rig.inspect()["erasures"] == 2);
}

TEST_CASE("classic: a picture that is stored while nothing shows arrives") {
  Rig rig(Rig::one("alpha-classic", "allow: clear_memory\npictures: 1"));
  rig.run_for(20s);
  rig.command("store_picture", R"({"number": 1, "image": "P1 1 1 1"})");
  CHECK(rig.inspect()["files"]["}"] == "01011\\r");
  CHECK(outcome(rig.command("show", R"({"markup": "<bitmap 1>"})")) == "sent");
  CHECK(rig.objections == Words{});
}

TEST_CASE(
    "classic: a BetaBrite sounds after a power-up, draws <wide>, and is left to finish erasing") {
  Rig rig(press("betabrite", "allow: clear_memory"));
  rig.switch_on({"slow_erase"});
  CHECK(outcome(rig.command("show", R"({"markup": "<wide>W"})")) == "confirmed");
  CHECK(rig.frames_with("\03501W\03500") == 1);
  CHECK(rig.drop("sign").simulator->face(rig.now).lines[0].spans[0].style.width ==
        text::Width::wide);
  CHECK(outcome(rig.command("tone")) == "confirmed");
  CHECK(rig.inspect()["tones"] == 1);
  CHECK(rig.objections == Words{});
}

TEST_CASE("classic: a sign whose priority file does not read back is written blind, and once") {
  for (const char* quirk : {"priority_read_unanswered", "released_priority_reads_old"}) {
    Rig rig(press("alpha-classic", "allow: clear_memory"));
    rig.switch_on({quirk});
    rig.run_for(30s);
    const int writes = writes_of(rig);
    CHECK(outcome(rig.command("raise", R"({"message": "help"})")) == "sent");
    CHECK(rig.watch(30s) == Words{"HELP"});
    CHECK(writes_of(rig) <= writes + 2);
    CHECK(mentions(rig.state()["last_error"]["message"], "signgate verify"));
  }
}

TEST_CASE("classic: without a layout, the sign's own run sequence is kept") {
  Rig rig(press("alpha-classic", ""));
  rig.wire("line").send(alpha_classic::packet(0, "E.TUABC"), rig.now);
  rig.run_for(5s);
  CHECK(rig.inspect()["sequence"] == "TUABC~");
}

}  // namespace signgate::test::classic
