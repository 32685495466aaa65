#include "check/preview.hpp"
#include "support/sign_kinds.hpp"
#include "text/unicode.hpp"
#include "unit/checks.hpp"

namespace signgate::test::every_sign {

Words sign_models() {
  Words models;
  for (const SignKind& kind : of_every_family({{"inview-p44"}, {"alpha-4000"}, {"betabrite"}}))
    models.push_back(kind.model);
  return models;
}

TEST_CASE("no text escapes its field, on any sign") {
  for (const std::string& model : sign_models()) {
    INFO(model);
    Rig rig(Rig::one(model, "variables: {t: {type: text}}\nmessages: {m: {text: '<green>[{t}]'}}"));
    const text::Charset charset = rig.drop("sign").simulator->panel().charset;
    CHECK(for_any_bytes(
        [&](const Bytes& typed) {
          rig.set("t", dump(text::to_utf8(typed.substr(0, 10))));
          rig.run_for(12s);
          const std::vector<text::Markup> pages = rig.drop("sign").simulator->pages(rig.now);
          const auto leaked = [](const text::Span& span) {
            return span.style.color != text::Color::green || span.style.flash;
          };
          // An InView's text variable can be neither empty nor hold a double quote.
          const auto level = [](std::string words) {
            std::erase_if(words, [](char letter) {
              return letter == ' ' || letter == '"' || letter == '\'';
            });
            return words;
          };
          const std::string expected =
              text::encode(charset.fold(rig.plant().find("sign")->lineup().display(0)));
          return rig.objections.empty() && pages.size() == 1 && pages[0].lines.size() == 1 &&
                 !text::any_span(pages[0], leaked) &&
                 level(text::plain_text(pages[0])) == level("[" + expected + "]");
        },
        "~c1nf\"\r\n\\:\x01\x02\x03\x04\x07\x10\x14\x16\x1B\x1C<>{}"));
  }
}

TEST_CASE(
    "where the sign has no queue, the gateway rotates the winners and shows the newest first") {
  for (const char* model : {"titan", "ald118"}) {
    Rig rig(Rig::one(model, R"(rotate_every: 2s
messages:
  a: {text: A}
  b: {text: "<hold 5>B"}
  c: {text: C, when: manual}
  x: {text: "<flash>X", priority: medium, when: manual})"));
    REQUIRE(rig.shows({"B"}));
    CHECK(!rig.shows({"A"}, "sign", 4900ms));
    CHECK(rig.shows({"A"}, "sign", 300ms));
    CHECK(outcome(rig.command("raise", R"({"message": "c"})")) == "confirmed");
    CHECK(rig.pages() == Words{"C"});
    rig.command("raise", R"({"message": "x"})");
    CHECK(rig.drop("sign").simulator->face(rig.now).lines.at(0).spans.at(0).style.flash);
    CHECK(outcome(rig.command("show", R"({"text": "Low", "priority": "low"})")) == "deferred");
    CHECK(!rig.run_until([&] { return rig.pages() != Words{"X"}; }, 30s));
    rig.command("lower", R"({"message": "x"})");
    CHECK(rig.shows({"Low"}, "sign", 15s));
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("a long value that is named many times makes a preview of bounded size") {
  for (const std::string& model : sign_models()) {
    Rig rig(Rig::one(model, "variables: {t: {type: text}}"));
    rig.set("t", std::string(1000, 'x'));
    const auto preview =
        check::preview_of(rig.plant().find("sign")->driver(), markup(join(Words(1000, "{t}"), "")));
    CHECK(text::plain_text(preview.drawn).size() <= 400);
    CHECK(mentions(join(preview.losses), "previewed only"));
  }
}

TEST_CASE("a text that a power cut took before it was up is not confirmed, whenever that came") {
  for (const char* model : {"titan", "ald118", "betabrite"}) {
    for (Duration delay{}; delay < 400ms; delay += 7ms) {
      INFO(std::string(model), " after ", delay / 1ms, " ms");
      Rig rig(Rig::one(model, "messages: {run: {text: Run}}"));
      REQUIRE(rig.shows({"Run"}, "sign", 20s));
      rig.run_for(3s);
      bool was_up = false;
      const auto has_result = [&] {
        was_up = was_up || rig.pages() == Words{"Note"};
        return !rig.results.empty();
      };
      rig.publish("sg/sign/cmd/show", "Note");
      if (!rig.run_until(has_result, delay)) rig.power("sign", true);
      REQUIRE(rig.run_until(has_result, 30s));
      CHECK((was_up || outcome(rig.results[0]) != "confirmed"));
    }
  }
}

TEST_CASE("a classic Alpha whose run sequence stops reading back is repainted after a power cut") {
  Rig rig(Rig::one("betabrite", "repaint_every: 10s\nmessages: {run: {text: Run}}"));
  int readings = 0;
  rig.tampering.request = [&](const std::string&, const Bytes& request) {
    return mentions(request, "\002F.") && ++readings > 1 ? Bytes() : request;
  };
  rig.run_for(90s);
  REQUIRE(rig.pages() == Words{"Run"});
  rig.power("sign", true);
  CHECK(rig.shows({"Run"}, "sign", 15s));
}

TEST_CASE("points feed signs without a broker, and a lost source shows the placeholder") {
  Rig rig(R"(buses: {a: {port: /dev/a}, b: {port: /dev/b}, c: {port: /dev/c}}
devices:
  plc: {bus: a, model: mitsubishi-alpha2, points: {oven: {address: CW3}}}
  andon: {bus: b, model: titan}
  sign:
    bus: c
    model: inview-p44
    variables: {oven: {from: plc.oven, stale_after: 3s}}
    messages:
      run: {text: "{oven}°C"}
      help: {text: HELP, priority: high, when: {from: andon.contact3}})");
  rig.broker.set_reachable(false);
  CHECK(rig.drop("plc").simulator->set("CW3", "241"));
  CHECK(rig.shows({"241°C"}));
  CHECK(!rig.shows({"--°C"}));
  CHECK(rig.drop("andon").simulator->set("contact3", "1"));
  CHECK(rig.shows({"HELP"}, "sign", 500ms));
  CHECK(rig.drop("andon").simulator->set("contact3", "0"));
  rig.power("plc", false);
  CHECK(rig.shows({"--°C"}));
}

TEST_CASE("families that cannot share a wire are refused, and each has its own line settings") {
  const auto error_with = [](const char* first, const char* second) {
    return join(errors_in(Rig::one(first) +
                          fmt::format("  other: {{bus: line, address: 2, model: {}}}", second)));
  };
  CHECK(error_with("inview-p44", "alpha-420") == "");
  CHECK(mentions(error_with("inview-p44", "titan"), "one talks 7E2 and the other 8N1"));
  CHECK(mentions(error_with("titan", "ald118"), "protocols differ"));
  CHECK(mentions(error_with("mitsubishi-alpha2", "mitsubishi-alpha2"), "one device to a cable"));
  CHECK(mentions(error_with("ald118", "ald118"), "every ALD118 answers address 0"));
  CHECK(mentions(join(errors_in(Rig::one("ald118", "", "retries: 1"))), "needs 'baud'"));
  CHECK(Rig(Rig::one("titan")).config().buses[0].wire == WireFormat{38400});
  CHECK(Rig(Rig::one("mitsubishi-alpha2")).config().buses[0].response_timeout > 2500ms);
}

}  // namespace signgate::test::every_sign
