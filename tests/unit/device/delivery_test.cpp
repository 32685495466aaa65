#include <doctest/doctest.h>

#include "device/common_commands.hpp"
#include "device/device.hpp"
#include "device/state_report.hpp"
#include "support/rig.hpp"

// A sign that has no bus, no probe and no frames: it is simply handed its pages.
namespace signgate::test::delivery {

using namespace device;

struct Screen final : Driver {
  using Driver::Driver;
  void invalidate() override { drawn.clear(); }
  std::optional<text::Panel> panel() const override {
    return text::Panel{.width = 400, .height = 16};
  }
  std::vector<HeldPage> pages() const override { return drawn; }

  std::vector<HeldPage> drawn;
};

config::Device as_screen(config::Device device) {
  device.family = std::make_shared<Family>(Family{
      .commands = sign_commands(),
      .make_driver = [](Context context) { return std::make_unique<Screen>(std::move(context)); }});
  return device;
}

struct ByHand final : Delivery, Host {
  ByHand() { sign.bind(logic, logic.scope(0)); }

  Words deliver() {
    sign.advance(rig.now);
    auto& screen = static_cast<Screen&>(sign.driver());
    screen.drawn.clear();
    for (const Page& page : sign.lineup().winners())
      screen.drawn.push_back({page.id, *page.markup, true});
    sign.settle(rig.now);
    return names_in(visible_pages(sign));
  }

  std::string place() const override { return "hall"; }
  Availability availability() const override { return Availability::online; }
  void wake(Cause /*cause*/) override {}
  void changed(Device& /*device*/) override {}
  void point_changed(Device& /*device*/, std::size_t /*point*/) override {}
  void page_changed(Device& /*device*/, const FaceChange& /*change*/) override {}
  void finished(Device& /*device*/, const Request& /*request*/, const Verdict& verdict) override {
    results.emplace_back(name_of(verdict.status));
  }
  void save(Device& /*device*/, SaveWhen /*when*/) override {}
  Saved saved(const Device& /*device*/) const override { return Saved::yes; }

  // Only for its plant file and its logic.
  Rig rig{Rig::one(
      "titan", "messages: {idle: {text: Idle}, jam: {text: Jam, when: manual, priority: high}}")};
  const logic::Logic& logic = rig.plant().logic();
  Words results;
  Log log{[](Level, const std::string&) {}};
  Device sign{as_screen(rig.config().devices[0]), *this, {*this, log, [] { return WallTime(); }}};
};

TEST_CASE("a sign needs no wire for its playlist, its commands and its face") {
  ByHand hand;
  CHECK(hand.deliver() == Words{"idle"});
  hand.sign.submit({"raise", {{"message", "jam"}}}, hand.rig.now);
  CHECK(hand.results == Words{});
  CHECK(hand.sign.is_behind());
  CHECK(hand.deliver() == Words{"jam"});
  CHECK(hand.results == Words{"confirmed"});
  CHECK(!hand.sign.is_behind());
}

}  // namespace signgate::test::delivery
