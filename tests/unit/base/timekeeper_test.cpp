#include "base/timekeeper.hpp"
#include "unit/checks.hpp"

namespace signgate::test::timekeeping {

const WallTime noon = from_unix_milliseconds(1'797'768'000'000);
constexpr Duration year = 365 * 24h;

struct Host {
  explicit Host(WallTime at_start) : wall(at_start) {}

  /// Returns the last setting.
  std::optional<ClockSetting> run_for(Duration duration) {
    std::optional<ClockSetting> last;
    for (const TimePoint end = now + duration; now < end;) {
      now += 1s;
      wall += 1s;
      if (const auto setting = clock.advance(now)) last = setting;
    }
    return last;
  }

  TimePoint now{1000h};
  WallTime wall;
  Timekeeper clock{[this] { return now; }, [this] { return wall; }};
};

TEST_CASE("the calendar follows a setting that stands, and no jump that is taken back") {
  Host host(noon);
  host.wall += year;
  CHECK(!host.run_for(2s));
  host.wall -= year;
  CHECK(!host.run_for(8s));
  CHECK(host.clock.wall_time(host.now) == noon + 10s);
  host.wall -= 1h;
  CHECK(host.run_for(6s).value().step == -1h);
  CHECK(host.clock.wall_time(host.now) == host.wall);
  CHECK(host.clock.source() == Timekeeper::Source::setting);
}

TEST_CASE("a host that starts behind knows no ages until it is set, and then the whole stop") {
  for (const WallTime wrong : {noon - 24h, WallTime()}) {
    Host host(wrong);
    host.clock.resume({noon, noon});
    const TimePoint stored =
        host.clock.converter(host.now).past_time_of(unix_milliseconds(noon - 1h));
    CHECK(host.now - stored == 1h);
    CHECK(host.clock.is_of_unknown_age(stored));
    host.run_for(10s);
    CHECK(host.clock.record(host.now).written == noon + 10s);
    host.wall = noon + 2h + 10s;
    const TimePoint corrected = host.run_for(1s).value().corrected(stored);
    CHECK(host.now - corrected == 3h + 11s);
    CHECK(!host.clock.is_of_unknown_age(corrected));
  }
}

TEST_CASE("a last run that was ahead does not keep the stored times there") {
  Host host(noon);
  host.clock.resume({noon + year, noon});
  host.run_for(61min);
  CHECK(host.clock.record(host.now).written == host.wall);
}

TEST_CASE(
    "an hour in a wrong year makes less than a day certain, and a real stop is soon made up") {
  Host wrong(noon + year);
  wrong.clock.resume({noon, noon});
  wrong.run_for(1h);
  CHECK(wrong.clock.certain_time(wrong.now) < noon + 24h);

  Host after_a_night(noon + 16h);
  after_a_night.clock.resume({noon, noon});
  after_a_night.run_for(2h);
  CHECK(after_a_night.clock.certain_time(after_a_night.now) == after_a_night.wall);
}

}  // namespace signgate::test::timekeeping
