

#include <set>

#include "config/family_options.hpp"
#include "config/section.hpp"
#include "config/yaml_reader.hpp"
#include "unit/checks.hpp"

namespace signgate::test::key_tables {

namespace {

struct ClockPart {
  std::optional<Duration> sync = 24h;

  config::Keys keys() { return {{sync, param::duration("sync", "", 1s, 48h).or_word("off")}}; }
};

struct LampOptions {
  enum class Side { left, right };

  int count = 3;
  std::optional<Side> side;
  Words names;
  ClockPart clock;

  config::Keys keys() {
    return config::Keys{{count, param::integer("count", "", 1, 9)},
                        {side, param::choice("side", "", {"left", "right"})},
                        {names, param::text("names", "").list(4)}} +
           clock.keys();
  }
};

LampOptions lamp_from(const std::string& yaml, config::Diagnostics& diagnostics) {
  config::SizeLimit size(diagnostics);
  LampOptions options;
  const config::Section section(config::read_yaml(yaml, "lamp.yaml", size, diagnostics),
                                options.keys(), "the lamp", diagnostics);
  return options;
}

}  // namespace

TEST_CASE("a key fills in its member, and one that is left out or wrong leaves the default") {
  config::Diagnostics diagnostics;
  const LampOptions given = lamp_from("{count: 7, side: Right, names: a, sync: off}", diagnostics);
  CHECK(diagnostics.ok());
  CHECK(given.count == 7);
  CHECK(given.side == LampOptions::Side::right);
  CHECK(given.names == Words{"a"});
  CHECK(!given.clock.sync);

  const LampOptions wrong = lamp_from("count: 10", diagnostics);
  CHECK(diagnostics.errors() == Words{"lamp.yaml:1:8: count 10 is outside 1-9"});
  CHECK(wrong.count == 3);
  CHECK(!wrong.side);
  CHECK(wrong.clock.sync == 24h);
}

TEST_CASE("the text of a family's options changes with each member, and a copy is its own") {
  const auto defaults = config::FamilyOptions::of<LampOptions>();
  std::vector changed(4, defaults);
  changed[0].edit<LampOptions>().count = 4;
  changed[1].edit<LampOptions>().side = LampOptions::Side::left;
  changed[2].set("sync", "off");
  changed[3].set("sync", "2h");
  std::set texts{defaults.text()};
  for (const config::FamilyOptions& options : changed) texts.insert(options.text());
  CHECK(texts.size() == 5);
  CHECK(changed[3].as<LampOptions>().clock.sync == 2h);
  CHECK(config::FamilyOptions().as<LampOptions>().count == 3);
}

TEST_CASE("signs share the declaration of a top-level variable, each with its own placeholder") {
  const Rig rig(R"(
variables: {oil: {topic: oil}, rate: {topic: rate, placeholder: "?"}}
buses: {line: {port: /dev/ttyS0}}
devices:
  a: {bus: line, model: inview-p44, address: 1, messages: {m: {text: "{oil} {rate}"}}}
  b: {bus: line, model: inview-p44, address: 2, placeholder: x, messages: {m: {text: "{oil} {rate}"}}}
)");
  Words placeholders;
  for (const config::Device& device : rig.config().devices) {
    CHECK(&device.variables[0] == &rig.config().variables[0]);
    for (const config::Variable& variable : device.variables)
      placeholders.push_back(device.variables.placeholder_of(variable));
  }
  CHECK(placeholders == Words{"--", "?", "x", "?"});
}

}  // namespace signgate::test::key_tables
