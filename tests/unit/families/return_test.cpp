#include "unit/checks.hpp"

namespace signgate::test::returns {

/// The alarm ends while the sign is out of reach. Returns the meanings of the frames that it then
/// takes to go.
Words frames_until_gone(const std::string& model, const std::string& keys,
                        const std::string& absence) {
  struct Wire : gateway::Listener {
    void frame(const bus::FrameEvent& event) override {
      if (event.kind == bus::FrameEvent::Kind::sent) meanings.emplace_back(event.meaning);
    }
    Words meanings;
  } wire;
  Rig rig("alarms: {faults: {topic: f, rows: [{bit: 0, text: Guard}]}}\n" +
          Rig::one(model, keys + "\nmessages: {run: {text: OK}, faults: {each: faults}}"));
  rig.broker.latency = 20ms;
  rig.run_for(1s);
  rig.publish("f", "1");
  REQUIRE(rig.shows({"Guard"}, "sign", 40s));
  rig.run_for(12s);
  absence == "link" ? rig.plug("line", false) : rig.stop(absence == "stop");
  rig.publish("f", "0");
  rig.run_for(5s);
  absence == "link" ? rig.plug("line", true) : rig.start();
  rig.plant().add_listener(wire);
  REQUIRE(rig.run_until([&] {
    const Words pages = rig.pages();
    return !contains(pages, "Guard") && !contains(pages, "No Network Activity");
  }));
  Words meanings = wire.meanings;
  CHECK(!contains(rig.watch(15s), "Guard"));
  CHECK(rig.pages() == Words{"OK"});
  return meanings;
}

Words absences() { return {"link", "stop", "kill"}; }

TEST_CASE("on its return, an InView's first frame that writes takes an ended alarm down") {
  for (const std::string& absence : absences()) {
    INFO(absence);
    for (const char* model : {"inview-p44", "alpha-4000"}) {
      Words frames = frames_until_gone(model, "", absence);
      CHECK(frames.at(0).starts_with("read registers"));  // the probe
      frames.erase(frames.begin());
      CHECK(frames == (absence == "link" ? Words{"remove slot 440"}
                                         : Words{"read the queue", "remove slot 440"}));
    }
    CHECK(frames_until_gone("inview-p44", "protocol: control", absence).at(0) == "remove slot 440");
  }
}

TEST_CASE("on its return, no other sign is sent an ended alarm again") {
  for (const std::string& absence : absences()) {
    for (const char* model : {"titan", "ald118", "betabrite"}) {
      const std::string frames = join(frames_until_gone(model, "", absence));
      CHECK_MESSAGE(!(mentions(frames, "Guard") || mentions(frames, "faults")), frames);
    }
  }
}

}  // namespace signgate::test::returns
