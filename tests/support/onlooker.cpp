#include "support/onlooker.hpp"

#include "text/panel.hpp"
#include "text/render.hpp"

namespace signgate::test {
namespace {

/// As far as an eye can tell. A sign may choose its own font for a text that asks for none.
bool looks_like(const text::Line& shown, const text::Line& expected, const text::Panel& panel) {
  if (text::plain_text(shown) != text::plain_text(expected)) return false;
  if (expected.align == text::Align::right && shown.align != expected.align) return false;
  if (text::width_of(shown, panel) > panel.width) return false;
  const auto same_style = [](const text::Span& a, const text::Span& b) {
    return a.style.font == b.style.font && a.style.width == b.style.width;
  };
  return expected.spans.size() == 1 ||
         std::equal(shown.spans.begin(), shown.spans.end(), expected.spans.begin(),
                    expected.spans.end(), same_style);
}

bool answer(Rig& rig, const device::Question& question) {
  device::Simulator& sign = *rig.drop("sign").simulator;
  rig.now += 10s;  // for walking over, and typing
  switch (question.kind) {
    case device::Question::Kind::consent:
    case device::Question::Kind::watch: return true;
    case device::Question::Kind::blinked: return sign.inspect()["blanking_reads"] > 0;
    case device::Question::Kind::cycle_power: rig.power("sign", true); return true;
    case device::Question::Kind::close_contact: return sign.set("contact1", "on").has_value();
    case device::Question::Kind::look: break;
  }
  const std::vector<text::Markup> pages = sign.pages(rig.now);
  const auto& expected = question.expected.lines;
  return pages.size() == 1 &&
         std::equal(pages[0].lines.begin(), pages[0].lines.end(), expected.begin(), expected.end(),
                    [&](const auto& a, const auto& b) { return looks_like(a, b, sign.panel()); });
}

}  // namespace

Verified verify_sign(Rig& rig, bool with_person) {
  const config::Device& device = rig.config().devices.front();
  sim::Wire& wire = rig.wire(device.bus);
  Verified verified;
  device::VerifySession::Person person{
      [&](const std::string& line) { verified.told.push_back(line); }};
  if (with_person)
    person.ask = [&](const device::Question& question) { return answer(rig, question); };
  const TimePoint began = rig.now;
  device::VerifySession session(
      rig.config().buses.front(),
      {[&] { return rig.now; }, [&](ByteView bytes) { wire.send(bytes, rig.now); },
       [&](TimePoint until) {
         rig.now = std::max(rig.now, std::min(until, wire.due()));
         return wire.advance(rig.now);
       }},
      person);
  verified.result = device.family->verify(device, session);
  verified.findings = session.finish();
  verified.took = rig.now - began;
  return verified;
}

}  // namespace signgate::test
