#include "unit/checks.hpp"

namespace signgate::test {
namespace {

std::string only_error(const std::string& yaml) {
  const Words errors = errors_in(yaml);
  CHECK_MESSAGE(errors.size() == 1, join(errors, "\n"));
  return errors.empty() ? "" : errors[0];
}

std::string sign_error(const std::string& keys) { return only_error(Rig::one("inview-p44", keys)); }

}  // namespace

TEST_CASE("an unknown key gets its place and the nearest valid key") {
  CHECK(sign_error("adress: 1") ==
        "plant.yaml:7:5: unknown key 'adress' in device 'sign'; did you mean 'address'?");
  CHECK(mentions(sign_error("variables: {a: {topic: t, stale: 1s, x-note: hi}}"),
                 ":7:31: unknown key 'stale'"));
}

TEST_CASE("all errors are listed in one go, in the order of the file") {
  const Words errors = errors_in(Rig::one(
      "inview-p44",
      "address: 300\nmessages: {m: {text: '{nope}'}}\nbindings: [{topic: t, command: triger}]",
      "baud: fast"));
  CHECK(
      mentions(errors_in(Rig::one("titan", "", "baud: 96000")).at(0), "not a standard baud rate"));
  REQUIRE(errors.size() == 4);
  CHECK(mentions(errors[0], ":2:33: baud must be a whole number"));
  CHECK(mentions(errors[1], "address 300 is outside"));
  CHECK(mentions(errors[2], "unknown variable 'nope'"));
  CHECK(mentions(errors[3], "did you mean 'trigger'"));
}

TEST_CASE("each mistake in a device is named") {
  const std::pair<const char*, const char*> cases[] = {
      {"variables: {a: {stale_after: 30}}", "with its unit"},
      {"variables: {a: {topic: a/#/b}}", "not an MQTT topic"},
      {"variables: {a: {topic: t, path: 'x[0'}}", "malformed"},
      {"variables: {a: {topic: t, from: b.c}}", "two sources"},
      {"variables: {a: {register: 3}, b: {register: 3}}", "belongs to 'a'"},
      {"variables: {a/b: {}}", "cannot be a name"},
      {"messages: {m: {priority: high}}", "needs a 'text'"},
      {"messages: {m: {text: x, priority: urgent}}", "use one of: low, medium, high"},
      {"messages: {m: {text: x, when: manul}}", "did you mean 'manual'"},
      {"messages: {m: {text: x, when: {variable: v}}}", "unknown variable 'v'"},
      {"messages: {m: {text: x, slot: 2001}}", "outside 1-2000"},
      {"messages: {m: {text: x, slot: 5}, n: {slot: 5}}", "belongs to message 'm'"},
      {"messages: {m: {text: x, when: {topic: t, bit: 3, equals: 8}}}", "a bit is 1 or 0"},
      {"points: {p: {address: CW1}}", "has no points"},
      {"bindings: [{topic: t, command: clear_memory}]", "allow: [clear_memory]"},
      {"bindings: [{topic: t, command: trigger, args: {slot: 5000}}]",
       "slot 5000 is outside 0-4000"},
      {"size: big", "such as 128x16"}};
  for (const auto& [keys, expected] : cases) {
    const std::string errors = join(errors_in(Rig::one("inview-p44", keys)), "\n");
    CHECK_MESSAGE(mentions(errors, expected), errors);
  }
  CHECK(mentions(sign_error("messages: {m: {text: " + std::string(82, 'x') + "}}"),
                 "takes 101 bytes, and its slot has 100"));
  CHECK(errors_in(Rig::one("inview-p44", "messages: {m: {text: " + std::string(81, 'x') + "}}"))
            .empty());
  CHECK(mentions(only_error(Rig::one("inview-p45", "protocol: control")), "unknown model"));
  CHECK(mentions(only_error(Rig::one("inview-p44") + "  twin: {bus: line, model: alpha-420}"),
                 "has address 1 on this bus already"));
  CHECK(mentions(only_error(Rig::one("inview-p44") + "groups: {all: [sing]}"),
                 "did you mean 'sign'"));
}

TEST_CASE("check says what a model shows differently") {
  const Words warnings = warnings_in(Rig::one("inview-p22", "messages: {m: {text: '<green>5 €'}}"));
  REQUIRE(warnings.size() == 2);
  CHECK(mentions(warnings[0], "warning: on inview-p22, colours are shown as red"));
  CHECK(mentions(warnings[1], "\"5 EUR\""));
}

TEST_CASE("what YAML would silently misread is an error that says how to mend it") {
  CHECK(mentions(sign_error("address: 1\naddress: 2"),
                 ":8:5: duplicate key 'address', first given on line 7"));
  CHECK(mentions(sign_error("messages:\n\tm: {text: x}"),
                 ":8:5: YAML cannot be indented with a tab"));
  CHECK(mentions(sign_error("messages:\n  m:\n    text: {count}"),
                 ":9:15: text must be a single value; text that starts with { or [ needs quotes"));
  CHECK(mentions(sign_error("messages:\n  m:\n    text: {count} parts"), "in quotes"));
  CHECK(mentions(sign_error("messages:\n  m: {text: Parts {count}}"), "in quotes"));
  CHECK(mentions(sign_error("messages:\n  m:\n    text: Line #1"), "put the text in quotes"));
  CHECK(mentions(sign_error("messages:\n  m:\n    text: !ALARM now"), "as a tag"));
  CHECK(mentions(sign_error("messages:\n  m:\n    text: \"JAM\n    priority: high"),
                 ":9:15: this quote is never closed"));
  CHECK(mentions(sign_error("messages:\n  m: {text: \"JAM}\n  n: {text: \"OK\"}"),
                 ":8:17: this quote is never closed"));
  CHECK(mentions(sign_error("description:"), ":7:5: description has no value"));
  CHECK(mentions(only_error(Rig::one("inview-p44") + "---\nmore: 1"), "second document"));
  CHECK(mentions(sign_error("address:\u00A01"), ":7:13: this is a no-break space"));
  CHECK(mentions(only_error("```yaml\n" + Rig::one("titan")), "Markdown fence"));
  CHECK(mentions(join(warnings_in(Rig::one("titan", "description: 20\xB0"))),
                 ":7:1: warning: the file is not UTF-8"));
  CHECK(mentions(only_error("a: &a [*a]"), "inside its own anchor"));
}

TEST_CASE("alias bombs and deep nesting are refused") {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n";
  for (int i = 1; i < 12; ++i)
    bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}]\n", i,
                        i - 1);
  CHECK(mentions(only_error(bomb), "too large"));
  CHECK(mentions(only_error(std::string(5000, '[')), "plant.yaml:1:"));
}

TEST_CASE("a file as people save it means the same as a clean one") {
  const std::string clean =
      Rig::one("inview-p44", "address: 31\nmessages: {m: {text: '20°C', priority: high}}");
  const auto replaced = [](std::string text, const std::string& from, const std::string& to) {
    replace_all(text, from, to);
    return text;
  };
  const std::string windows = replaced(clean, "°", "\xB0");
  std::string utf16 = "\xFF\xFE";
  for (const char byte : windows) utf16 += {byte, '\0'};
  for (const std::string& file :
       {"\xEF\xBB\xBF" + clean, windows, utf16, replaced(clean, "\n", "\r\n"),
        "---\n" + clean + "...\n",
        replaced(replaced(clean, "high", "HIGH"), "inview-p44", "InView-P44"),
        replaced(clean, "31", "031"), replaced(clean, "31", "0x1F"),
        "x-base: &base {address: 31, model: titan}\n" +
            replaced(clean, "address: 31", "<<: *base")}) {
    Rig rig(file);
    CHECK(rig.config().devices[0].address == 31);
    CHECK(rig.config().devices[0].messages[0].priority == config::Priority::high);
    CHECK(rig.shows({"20°C"}));
  }
}

TEST_CASE("a word that is no misspelling gets no guess") {
  CHECK(mentions(sign_error("messages: {m: {text: x, when: {topic: t, for: 5min}}}"), "on_delay"));
  CHECK(!mentions(sign_error("mode: x"), "did you mean"));
  CHECK(mentions(sign_error("variables: {v: {offset: 1,000}}"), "a comma ends the value"));
  CHECK(mentions(sign_error("bindings: [{topic: t, command: ack}]"), "use one of: show, hide"));
  CHECK(mentions(sign_error("messages: {m: {text: '<orange>x'}}"), "red, green, yellow"));
}

TEST_CASE("a value of the wrong shape gets the advice that fits it") {
  for (const std::string group :
       {"{sign: 1}", "{devices: [sign]}", "[[sign]]", "[{name: sign}]", ""})
    CHECK(mentions(only_error(Rig::one("titan") + "groups:\n  all: " + group),
                   "group 'all' must be a list of names, as in all: [press1, press2]"));
  CHECK(
      sign_error("variables: {a: {topic: [a, b]}}").ends_with("topic takes one value, not a list"));
  CHECK(mentions(sign_error("messages: {m: {text: [JAM]}}"), "needs quotes"));
  CHECK(mentions(sign_error("variables: {count: {}}\nmessages: {m: {text: '{count:.1f}'}}"),
                 "give the variable 'decimals'"));
}

TEST_CASE("too many messages for a sign name the device, and a way out that works") {
  std::string keys = "allow: [clear_memory]\nmessages:\n";
  for (int number = 0; number < 201; ++number) keys += fmt::format("  m{}: {{text: X}}\n", number);
  const std::string error = only_error(Rig::one("alpha-classic", keys));
  CHECK(mentions(error, "'sign' has 201 messages"));
  CHECK(mentions(error, "'layout: false'"));
  CHECK(errors_in(Rig::one("alpha-classic", keys + "layout: false")) == Words{});
}

TEST_CASE("a file in a legacy code page is read by its encoding key") {
  const auto file = [](const std::string& text) {
    return Rig::one("titan", "description: " + text);
  };
  const std::array<std::string, 3> cases[] = {
      {"encoding: windows-1250\n", "\xA3\xF3\x64\x9F", "Łódź"},
      {"# Line 1\r\nencoding:  \"CP866\" # DOS\r\n", "\x91\xE2\xAE\xAF", "Стоп"},
      {"\"encoding\" : windows-1250\n", "\xA3\xF3\x64\x9F", "Łódź"},
      {"encoding:\n  cp1250\n", "\xA3\xF3\x64\x9F", "Łódź"},
      {"encoding: SJIS\n", "'\x95\x5C\\n~'", "表\\n~"},
      {"encoding: shift_jis\n", "\"\x95\x5C\"", "表"},  // its second byte is a backslash
      {"encoding: windows-1250\n", "Łódź", "Łódź"}};    // saved as UTF-8 since
  for (const auto& [head, bytes, meant] : cases) {
    const Words descriptions{Rig(head + file(bytes)).config().devices[0].description,
                             Rig(file(bytes) + head).config().devices[0].description};
    CHECK(descriptions == Words(2, meant));
    CHECK(warnings_in(head + file(bytes)) == Words{});
  }
  CHECK(mentions(join(warnings_in(file("\xA3"))), "'encoding: windows-1250'"));
  CHECK(mentions(only_error("encoding: polish\n" + file("\xA3")), "there is no encoding 'polish'"));
  CHECK(mentions(only_error("\n\nencoding: polish\n" + file("\xA3")), ":3:1: "));
  CHECK(mentions(only_error("encoding: gbk\n" + file("\xA3")), "line 8 is not in 'gbk'"));
}

TEST_CASE("no error repeats a secret") {
  for (const char* mqtt :
       {"{password:hunter2}", "{username: u, password: a,hunter2}",
        "{username: u, password: !hunter2}", "{username: u, password: *hunter2}",
        "{broker: 'mqtt://u:hunter2@host'}", "{password: hunter2}",
        "{username: u, password: [hunter2]}", "{username: u, password: \"hunter2}"}) {
    const std::string errors = join(errors_in("mqtt: "s + mqtt + "\n" + Rig::one("titan")));
    CHECK(errors != "");
    CHECK_MESSAGE(!mentions(errors, "hunter2"), errors);
  }
}

}  // namespace signgate::test
