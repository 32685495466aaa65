#include "gateway/history_recorder.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("notices, commands and outages are events, and a flood of commands is not") {
  Rig rig(Rig::one("titan"));
  rig.run_for(1s);
  rig.command("show", "Break");
  rig.command("hide");
  rig.command("jump", R"({"to": 1})");
  rig.power("sign", false);
  rig.run_for(10s);
  rig.power("sign", true);
  rig.run_for(20s);
  const auto events = [&] {
    Words lines;
    for (const mqtt::Message& message : rig.published) {
      const Json event =
          message.topic == "sg/plant/event" ? Json::parse(message.payload) : Json::object();
      if (!event.empty())
        lines.emplace_back(trim(fmt::format("{} {} {}", text_of(event["event"]),
                                            event.value("text", event.value("name", "")),
                                            split(event.value("detail", ""), ':')[0])));
    }
    return lines;
  };
  Words lines = events();
  std::sort(lines.begin(), lines.end());
  CHECK(lines == Words{"command hide confirmed", R"(command {"to":1} rejected)",
                       "notice Break confirmed", "offline", "online", "removed Break confirmed",
                       "shown Break confirmed", "started"});
  for (int count = 0; count < 3000; ++count) rig.broker.publish_to_all({"sg/sign/cmd/jump", "{}"});
  rig.run_for(2s);
  rig.command("hide");
  CHECK(events().size() < 1100);
  CHECK(mentions(join(events()), "commands of a flood are left out"));
}

}  // namespace signgate::test
