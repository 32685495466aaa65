#include "families/alpha2/simulator.hpp"

#include "device/common_commands.hpp"
#include "families/alpha2/codec.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha2 {
namespace {

constexpr int bad_sum = 1;
constexpr int bad_protocol = 2;
constexpr int bad_device = 3;
constexpr int bad_date = 5;
constexpr int word_code = 0x69;

constexpr auto all_quirks =
    std::to_array<std::string_view>({"clock_status_first", "clock_unreadable", "replies_have_count",
                                     "display_is_ucs2", "refused_address_left_out"});

std::pair<int, int> place_at(ByteView data, std::size_t at) {
  return {byte_at(data, at), byte_at(data, at + 1) + 256 * byte_at(data, at + 2)};
}

}  // namespace

Simulator::Simulator(const config::Device& device)
    : device::Simulator(all_quirks),
      station_(device.address.value_or(0)),
      clock_(bytes_of({0xD4, 0x07, 1, 1, 0, 0, 0, 0xFF, 4, 0})) {
  for (const config::Point& point : device.points) {
    listed_.push_back(point.address);
    const auto address = read_address(point.address);
    if (address && address->kind == Address::Kind::time_switch)
      values_[{word_code, address->number}] = bytes_of({0x80, 0, 0, 0});
  }
}

void Simulator::power_cycle(TimePoint /*now*/) {
  frame_.clear();
  std::erase_if(values_, [](const auto& value) { return value.second.size() < 4; });
}

Result<> Simulator::set(std::string_view name, std::string_view value) {
  if (name == "display") {
    display_ = value;
    return {};
  }
  if (contains(quirks(), name)) return device::Simulator::set(name, value);
  auto address = read_address(name);
  if (!address) return fail(address.error());
  const Place place{address->code, address->number};
  if (value == "unset") {
    unset_.insert(place);
    return {};
  }
  address->writable = true;
  return encode_value(*address, std::string(value)).map([&](const Bytes& bytes) {
    unset_.erase(place);
    values_[place] = bytes;
  });
}

Bytes Simulator::receive(char byte, TimePoint now) {
  if (now - last_byte_ > 500ms) frame_.clear();
  last_byte_ = now;
  if (frame_.empty() && byte != 0x02) return {};
  frame_ += byte;
  if (frame_.size() < 5 ||
      std::ssize(frame_) < 2 + byte_at(frame_, 1) + (frame_[2] == 0x40 ? 0 : 3))
    return {};

  const Bytes frame = std::exchange(frame_, {});
  if (byte_at(frame, 3) != station_) return {};
  const auto short_frame = [&](int code) { return bytes_of({0x02, 3, 0x40, station_, code}); };
  const auto refusal = [&](int code) {
    if (code != bad_device || unset_.empty())
      object(fmt::format("error {} for {}", code, to_hex(frame)));
    return bytes_of({0x02, 4, 0x40, station_, 0x15, code});
  };
  if (frame == short_frame(0x05)) return short_frame(0x06);
  if (frame[2] != 0x41 || frame.size() < 8 || frame.size() > 255 || frame[frame.size() - 3] != 0x03)
    return refusal(bad_protocol);
  const ByteView counted = ByteView(frame).substr(2, frame.size() - 5);
  if (sum_of(counted) != byte_at(frame, frame.size() - 2) + 256 * byte_at(frame, frame.size() - 1))
    return refusal(bad_sum);

  const Answer answer = execute(byte_at(counted, 2), counted.substr(3));
  if (!answer || !*answer)
    return short_frame(0x21) + (answer ? short_frame(0x06) : refusal(answer.error()));
  const Bytes reply = Bytes(counted.substr(0, 3)) + **answer;
  if (reply.size() > 250) return short_frame(0x21) + refusal(bad_protocol);
  return short_frame(0x21) + bytes_of({0x02, static_cast<int>(reply.size())}) + reply +
         bytes_of({0x03, sum_of(reply), sum_of(reply) / 256});
}

Simulator::Answer Simulator::execute(int command, ByteView data) {
  if (command == 0x00) return read_places(data);
  if (command == 0x01) return write_places(data);
  if (command == 0x21) return write_clock(data);
  if ((command == 0x20 || command == 0x30) && data.empty()) {
    const Bytes reply = command == 0x20 ? clock() : display();
    return has("replies_have_count") ? static_cast<char>(reply.size()) + reply : reply;
  }
  if (command != 0x10 || data.size() != 1 || byte_at(data, 0) > 1)
    return tl::unexpected(bad_protocol);
  running_ = data[0] == 1;
  return std::nullopt;
}

std::size_t Simulator::size_of(const Place& place) const {
  const std::map<int, int> counts{{0x40, 24}, {0x41, 15}, {0x42, 9},   {0x44, 8}, {0x45, 4},
                                  {0x46, 4},  {0x47, 4},  {0x48, 100}, {0x61, 8}, {0x69, 100}};
  const auto [code, number] = place;
  const bool extension = (code == 0x41 || code == 0x42) && number >= 129 && number <= 132;
  if (!counts.contains(code) || number < 1 || (number > counts.at(code) && !extension) ||
      unset_.contains(place))
    return 0;
  return values_.contains(place) ? values_.at(place).size() : code >= 0x61 ? 2 : 1;
}

Simulator::Answer Simulator::read_places(ByteView data) {
  if (data.size() < 4 || std::ssize(data) != 1 + 3 * byte_at(data, 0))
    return tl::unexpected(bad_protocol);
  ++reads_;
  Bytes reply(1, data[0]);
  for (std::size_t at = 1; at < data.size(); at += 3) {
    const Place place = place_at(data, at);
    if (size_of(place) == 0 && !has("refused_address_left_out")) return tl::unexpected(bad_device);
    if (size_of(place) == 0) continue;
    reply += values_.contains(place) ? values_[place] : Bytes(size_of(place), '\0');
  }
  return reply;
}

Simulator::Answer Simulator::write_places(ByteView data) {
  std::map<Place, Bytes> written;
  std::size_t at = 1;
  for (int left = data.empty() ? 0 : byte_at(data, 0); left > 0; --left) {
    if (at + 4 > data.size()) return tl::unexpected(bad_protocol);
    const Place place = place_at(data, at);
    // There is no program here to say which words are time switches: one that is written alone
    // becomes one.
    const bool lone_switch =
        data[0] == 1 && data.size() == 8 && place.first == word_code && size_of(place) > 0;
    const std::size_t size = lone_switch ? 4 : size_of(place);
    if (size == 0 || place.first == 0x40 || place.first == 0x61 ||
        (size == 1 && byte_at(data, at + 3) > 1))
      return tl::unexpected(bad_device);
    written[place] = data.substr(at + 3, size);
    at += 3 + size;
  }
  if (at != data.size() || written.empty()) return tl::unexpected(bad_protocol);
  ++writes_;
  for (const auto& [place, value] : written) values_[place] = value;
  return std::nullopt;
}

Simulator::Answer Simulator::write_clock(ByteView data) {
  if (data.size() != 8) return tl::unexpected(bad_protocol);
  const auto date = device::read_date(fmt::format(
      "{}-{}-{}", byte_at(data, 0) + 256 * byte_at(data, 1), byte_at(data, 2), byte_at(data, 3)));
  if (!date || byte_at(data, 4) > 23 || byte_at(data, 5) > 59 || byte_at(data, 6) > 59)
    return tl::unexpected(bad_date);
  clock_ = Bytes(data.substr(0, 7)) + bytes_of({0, date->weekday, data[7]});
  return std::nullopt;
}

Bytes Simulator::clock() const {
  if (has("clock_unreadable")) return Bytes(12, '\xEE');
  return has("clock_status_first") ? clock_[7] + clock_.substr(0, 7) + clock_.substr(8) : clock_;
}

Bytes Simulator::display() const {
  std::u32string characters = text::decode(display_);
  characters.resize(48, U' ');
  const bool wide =
      has("display_is_ucs2") ||
      std::ranges::any_of(characters, [](char32_t character) { return character > 0xFF; });
  Bytes bytes;
  for (const char32_t character : characters)
    bytes += bytes_of({static_cast<int>(character), static_cast<int>(character >> 8)})
                 .substr(0, wide ? 2 : 1);
  return bytes;
}

std::vector<text::Markup> Simulator::pages(TimePoint /*now*/) const {
  // In place of a program's screen: the first few points.
  text::Markup markup;
  const Json values = inspect()["values"];
  for (std::size_t i = 0; i < std::min<std::size_t>(listed_.size(), 4); ++i) {
    markup.lines.emplace_back().append(
        listed_[i] + " " + dump(values.value(listed_[i], Json())).substr(0, 6),
        {.color = text::Color::green});
  }
  return {markup};
}

Json Simulator::inspect() const {
  Json values = Json::object();
  for (const std::string& name : listed_) {
    const auto address = read_address(name);
    const auto held = values_.find({address->code, address->number});
    const bool fits = held != values_.end() && std::ssize(held->second) == address->size();
    values[name] = decode_value(*address, fits ? held->second : Bytes(address->size(), '\0'));
  }
  return {{"values", values},
          {"running", running_},
          {"reads", reads_},
          {"writes", writes_},
          {"stored_writes", 0}};
}

}  // namespace signgate::alpha2
