#include "unit/families/alpha_industrial/parts.hpp"

namespace signgate::test::inview_parts {

TEST_CASE(
    "download evidence: other framings are tried once each, and a broadcast only where it is "
    "safe") {
  for (const bool is_alone : {true, false}) {
    DownloadEvidence evidence({}, is_alone, true);
    CHECK(evidence.went_missing({}, false));
    CHECK(!evidence.went_missing({}, false));
    int broadcasts = 0;
    int trials = 0;
    for (; const auto trial = evidence.next_trial(); ++trials) {
      CHECK(!evidence.is_unverifiable());
      broadcasts += trial->address == Framing::Address::broadcast ? 1 : 0;
      evidence.went_missing(*trial, false);
    }
    CHECK(std::pair(trials, broadcasts) == (is_alone ? std::pair(3, 2) : std::pair(1, 0)));
    CHECK(evidence.is_unverifiable());
    CHECK(!evidence.went_missing({}, false));
  }
}

TEST_CASE(
    "download evidence: what was found to work survives a restart, unless the sign has peers by "
    "then") {
  DownloadEvidence before({}, true, true);
  before.turned_up({Framing::Address::broadcast});
  for (const bool is_alone : {true, false}) {
    DownloadEvidence after({}, is_alone, true);
    after.recall(before.memory());
    CHECK((after.framing() == before.framing()) == is_alone);
  }
}

}  // namespace signgate::test::inview_parts
