#include "unit/checks.hpp"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <iostream>

#include "check/plant_file.hpp"

namespace signgate::test {
namespace {

config::Diagnostics diagnose(const std::string& yaml) {
  config::Diagnostics diagnostics;
  check::load_plant(yaml, "plant.yaml", diagnostics);
  return diagnostics;
}

}  // namespace

Words errors_in(const std::string& yaml) { return diagnose(yaml).errors(); }

Words warnings_in(const std::string& yaml) { return diagnose(yaml).warnings(); }

bool for_any_bytes(const std::function<bool(const Bytes&)>& property, ByteView favourites) {
  rc::detail::TestParams params;
  params.seed = 20260101;
  params.maxSuccess = 150;
  params.maxSize = 40;
  rc::detail::TestListenerAdapter quiet;
  const auto any_byte = rc::gen::cast<char>(rc::gen::resize(100, rc::gen::inRange(0, 256)));
  const auto byte = favourites.empty()
                        ? any_byte
                        : rc::gen::oneOf(any_byte, rc::gen::elementOf(Bytes(favourites)));
  const auto result =
      rc::detail::checkTestable([&] { RC_ASSERT(property(*rc::gen::container<Bytes>(byte))); },
                                rc::detail::TestMetadata(), params, quiet);
  if (!result.is<rc::detail::SuccessResult>()) rc::detail::printResultMessage(result, std::cerr);
  return result.is<rc::detail::SuccessResult>();
}

void check_reply_is_found(const bus::Matcher& match, const Bytes& reply, ByteView favourite_noise) {
  const bus::Match whole = match(reply);
  REQUIRE(whole.verdict != bus::Match::Verdict::incomplete);
  for (std::size_t size = 0; size < reply.size(); ++size)
    CHECK(match(reply.substr(0, size)).verdict == bus::Match::Verdict::incomplete);
  CHECK(for_any_bytes(
      [&](const Bytes& noise) {
        const bus::Match found = match(noise + reply);
        return found.verdict == whole.verdict && found.frame == whole.frame;
      },
      favourite_noise));
}

}  // namespace signgate::test
