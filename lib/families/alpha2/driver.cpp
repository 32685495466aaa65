#include "families/alpha2/driver.hpp"

namespace signgate::alpha2 {
namespace {

constexpr Duration refused_point_interval = 10s;

}  // namespace

Driver::Driver(device::Context given)
    : device::WireDriver(std::move(given)), station_(*context().config.address) {
  const auto& points = context().config.points;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const auto address = read_address(points[index].address);
    if (address && points[index].poll) points_.push_back({index, *address, *points[index].poll});
  }
}

Step Driver::ask(Bytes request, std::string meaning, Use use, std::optional<int> data_size) const {
  bus::Matcher match = reply_to(request, data_size);
  return {{.request = std::move(request),
           .meaning = std::move(meaning),
           .match = std::move(match),
           .longest_reply = 14U + data_size.value_or(100)},
          [use = std::move(use)](ByteView reply, TimePoint) {
            return use ? use(decode_reply(reply)) : decode_reply(reply).map([](const Bytes&) {});
          }};
}

Step Driver::read_values(std::vector<Address> addresses,
                         std::function<Result<>(const Result<Json>&)> use) {
  last_read_count_ = addresses.size();
  int size = 0;
  for (const Address& address : addresses) size += address.size();
  Bytes request = read(station_, addresses);
  std::string meaning =
      addresses.size() == 1
          ? "read " + addresses[0].name
          : fmt::format("read {} and {} more", addresses[0].name, addresses.size() - 1);
  return ask(
      std::move(request), std::move(meaning),
      [addresses = std::move(addresses), use = std::move(use), size](const Result<Bytes>& data) {
        if (data && std::ssize(*data) != 1 + size) {
          return use(fail(
              ErrorCode::bad_reply,
              "the reply has another size than asked for; a time switch is TS1, and a word CW1"));
        }
        return use(data.map([&](ByteView bytes) {
          Json values = Json::array();
          std::size_t at = 1;  // after the count
          for (const Address& address : addresses) {
            values.push_back(decode_value(address, bytes.substr(at, address.size())));
            at += address.size();
          }
          return values;
        }));
      },
      size);
}

Step Driver::probe() {
  // A line check's ACK looks like a late write's. A read's reply at least repeats its count.
  const std::size_t avoided = last_read_count_;
  do {
    probe_count_ = probe_count_ % 4 + 1;
  } while (probe_count_ == avoided);
  std::vector<Address> bits;
  for (std::size_t number = 1; number <= probe_count_; ++number)
    bits.push_back(*read_address(fmt::format("M{}", number)));
  Step step = read_values(
      std::move(bits), [](const Result<Json>& values) { return values.map([](const Json&) {}); });
  last_read_count_ = avoided;
  return step;
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (turn.urgency == device::Urgency::poll) {
    TimePoint first_due = never;
    for (const Polled& point : points_) first_due = std::min(first_due, point.due);
    if (turn.reached(first_due)) return poll(turn.now);
  } else if (turn.urgency == device::Urgency::check && check_.is_due(turn)) {
    check_.done(turn.now);
    return ask(line_check(station_), "line check");
  }
  return std::nullopt;
}

Step Driver::poll(TimePoint now) {
  check_.done(now);
  // Points that are nearly due come along, which keeps the frames few.
  std::vector<Polled*> batch;
  for (Polled& point : points_) {
    if (point.due <= now + point.interval / 4) batch.push_back(&point);
  }
  std::ranges::stable_sort(batch, [](const Polled* a, const Polled* b) { return a->due < b->due; });
  const std::size_t limit = batch.front()->batch_limit;
  std::erase_if(batch, [&](const Polled* point) { return point->batch_limit != limit; });
  std::vector<Address> addresses;
  addresses.reserve(batch.size());
  for (const Polled* point : batch) addresses.push_back(point->address);
  batch.resize(std::min(fitting(addresses), limit));
  addresses.resize(batch.size());
  return read_values(std::move(addresses), [this, batch, now](const Result<Json>& values) {
    polled(batch, values, now);
    return Result<>();
  });
}

void Driver::polled(const std::vector<Polled*>& batch, const Result<Json>& values,
                    TimePoint asked) {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    Polled& point = *batch[i];
    if (values) {
      // On a fixed beat, so that points with one interval stay in the same frames.
      point.due = asked + point.interval - asked.time_since_epoch() % point.interval;
      if (point.due - asked <= point.interval / 4) point.due += point.interval;
      point.batch_limit = SIZE_MAX;
      context().point_read(point.index, {text_of((*values)[i])});
    } else if (batch.size() > 1) {
      // One address that the program has not set up fails the whole frame.
      point.batch_limit = batch.size() / 2;
    } else {
      point.batch_limit = 1;
      point.due = asked + std::max(point.interval, refused_point_interval);
      context().point_read(point.index, logic::Reading::bad());
      context().report({values.error().code,
                        fmt::format("reading {}: {}", point.address.name, values.error().message)});
    }
  }
}

void Driver::poll_soon(const Address& address) {
  for (Polled& point : points_) {
    if (point.address.name == address.name) point.due = long_ago;
  }
}

Driver::Demand Driver::demand() const {
  constexpr int frame_overhead = 9 + 5 + 9;  // request, completion and reply
  std::map<Duration, std::vector<Address>> by_interval;
  for (const Polled& point : points_) by_interval[point.interval].push_back(point.address);
  Traffic traffic;
  for (const auto& [interval, addresses] : by_interval) {
    for (const Address& address : addresses)
      traffic.bytes += (3 + address.size()) / to_seconds(interval);
    for (std::span<const Address> rest = addresses; !rest.empty();
         rest = rest.subspan(fitting(rest)))
      traffic.frames += 1 / to_seconds(interval);
  }
  traffic.bytes += traffic.frames * frame_overhead;
  return {traffic};
}

void Driver::invalidate() {
  for (Polled& point : points_) point.due = long_ago;
}

}  // namespace signgate::alpha2
