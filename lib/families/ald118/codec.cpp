#include "families/ald118/codec.hpp"

namespace signgate::ald118 {
namespace {

constexpr int soh = 0x01;
constexpr int ack = 0x06;
constexpr int nak = 0x15;
constexpr int master = 0xFF;
constexpr int protocol_version = 1;
constexpr std::size_t header_size = 5;
constexpr std::string_view out_of_bounds = "a parameter is outside the display's bounds";

int xor_of(ByteView bytes) {
  int sum = 0;
  for (const unsigned char byte : bytes) sum ^= byte;
  return sum;
}

int word_at(ByteView bytes, std::size_t at) {
  return byte_at(bytes, at) << 8 | byte_at(bytes, at + 1);
}

int size_of(ByteView bytes) { return static_cast<int>(bytes.size()); }

Bytes place_bytes(const RowPlace& place) {
  return bytes_of({static_cast<int>(place.display), place.screen, place.frame, place.row});
}

tl::unexpected<Error> malformed(ByteView data) {
  return fail(ErrorCode::bad_reply, "the reply does not have the manual's layout: {}",
              to_hex(data));
}

}  // namespace

namespace body {

Bytes configure(Display display, int width, int height, const Setup& setup) {
  Bytes bytes = bytes_of({1, width, height, static_cast<int>(display),
                          static_cast<int>(setup.durations.size()), setup.frames});
  for (const int duration : setup.durations) bytes += bytes_of({duration >> 8, duration});
  return bytes;
}

Bytes load_string(Display display, int screen, int frames, const String& string) {
  return bytes_of({2, string.font, static_cast<int>(display), screen, frames,
                   size_of(string.colors) / frames, size_of(string.characters)}) +
         string.characters + string.colors;
}

Bytes load_row(const RowPlace& place, const Row& row) {
  return bytes_of({3}) + place_bytes(place) + bytes_of({row.color, size_of(row.bits)}) + row.bits;
}

Bytes start(Display display) { return bytes_of({4, static_cast<int>(display)}); }
Bytes stop() { return bytes_of({5}); }
Bytes read_configuration() { return bytes_of({6}); }
Bytes read_string(Display display, int screen) {
  return bytes_of({7, static_cast<int>(display), screen});
}
Bytes read_row(const RowPlace& place) { return bytes_of({8}) + place_bytes(place); }
Bytes read_firmware() { return bytes_of({9}); }

}  // namespace body

Bytes encode(int address, ByteView body) {
  const Bytes frame =
      bytes_of({soh, address, master, protocol_version, size_of(body)}) + Bytes(body);
  return frame + bytes_of({xor_of(frame)});
}

bus::Matcher reply_to(int address, ByteView body) {
  return [address, id = body[0]](ByteView received) {
    for (; received.size() > header_size + 2; received.remove_prefix(1)) {
      if (byte_at(received, 0) != soh || byte_at(received, 1) != master ||
          (address != 0 && byte_at(received, 2) != address))
        continue;
      const std::size_t length = byte_at(received, 4);
      const ByteView frame = received.substr(0, header_size + length + 1);
      if (length < 2 || frame.size() != header_size + length + 1 || xor_of(frame) != 0) continue;
      const int last = byte_at(frame, frame.size() - 2);
      if (length == 2 && frame[header_size] == 0 && last == nak)
        return bus::Match{bus::Match::Verdict::send_again, Bytes(frame)};
      if (length > 2 && frame[header_size] == id && last == ack) return bus::Match::reply(frame);
    }
    return bus::Match{};
  };
}

Result<Bytes> decode_reply(ByteView frame) {
  const int code = byte_at(frame, header_size + 1);
  if (code == 0) return Bytes(frame.substr(header_size + 2, frame.size() - header_size - 4));
  return fail(ErrorCode::device_error, "return code {}: {}", code,
              code == 1     ? out_of_bounds
              : code == 255 ? "hardware failure"
                            : "not in the manual");
}

bool is_out_of_bounds(const Error& error) { return error.message.ends_with(out_of_bounds); }

Result<Configuration> decode_configuration(ByteView data) {
  if (data.size() < 5 || size_of(data) != 5 + 2 * (byte_at(data, 2) + byte_at(data, 3)))
    return malformed(data);
  Configuration configuration{byte_at(data, 0), byte_at(data, 1), byte_at(data, 4)};
  for (std::size_t at = 5; at < data.size(); at += 2) {
    (std::ssize(configuration.stored) < byte_at(data, 2) ? configuration.stored
                                                         : configuration.transient)
        .push_back(word_at(data, at));
  }
  return configuration;
}

Result<Limits> decode_limits(ByteView data) {
  if (data.size() < 8 || size_of(data) != 8 + byte_at(data, 7)) return malformed(data);
  return Limits{byte_at(data, 0), byte_at(data, 1), byte_at(data, 2),       byte_at(data, 3),
                byte_at(data, 4), word_at(data, 5), escaped(data.substr(8))};
}

Result<std::optional<String>> decode_string(ByteView data) {
  const std::size_t colors = data.size() >= 4 ? byte_at(data, 2) * byte_at(data, 3) : 0;
  if (data.size() < 6 + colors) return malformed(data);
  const std::size_t length = byte_at(data, 5 + colors);
  if (length == 0xFF) return std::nullopt;
  if (data.size() != 6 + colors + length) return malformed(data);
  return String{byte_at(data, 4 + colors), Bytes(data.substr(6 + colors)),
                Bytes(data.substr(4, colors))};
}

Result<Row> decode_row(ByteView data) {
  if (data.size() < 6 || size_of(data) != 6 + byte_at(data, 5)) return malformed(data);
  return Row{byte_at(data, 4), Bytes(data.substr(6))};
}

}  // namespace signgate::ald118
