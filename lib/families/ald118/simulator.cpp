#include "families/ald118/simulator.hpp"

#include <numeric>

#include "families/ald118/content.hpp"
#include "families/ald118/options.hpp"
#include "text/unicode.hpp"

namespace signgate::ald118 {
namespace {

constexpr int most_frames = 16;
constexpr int longest_string = 40;
constexpr int longest_scroll = 400;

constexpr auto all_quirks = std::to_array<std::string_view>(
    {"counts_from_0", "invalid_row_reads_empty", "invalid_screen_has_no_string", "refuses_font_0",
     "font_0_is_blank", "wide_font", "string_needs_start", "scroll_read_refused",
     "scroll_read_unanswered", "configure_erases_all", "reports_no_size"});

char parity_of(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), char{}, std::bit_xor<char>());
}

}  // namespace

Simulator::Simulator(const config::Device& device)
    : device::Simulator(all_quirks),
      panel_(panel_of(device.size.value_or(usual_size))),
      address_(std::max(device.address.value_or(1), 1)),
      base_(options_of(device).index_base.value_or(1)) {}

void Simulator::power_cycle(TimePoint /*now*/) {
  frame_.clear();
  banks_[1] = banks_[2] = {};
  running_ = 0;
}

Result<> Simulator::set(std::string_view name, std::string_view value) {
  if (name != "index_base" && name != "naks") return device::Simulator::set(name, value);
  (name == "naks" ? naks_ : base_) = read_digits(value).value_or(0);
  return {};
}

Bytes Simulator::receive(char byte, TimePoint now) {
  if (now - last_byte_ > 200ms) frame_.clear();
  last_byte_ = now;
  if (frame_.empty() && byte != 0x01) return {};
  frame_ += byte;
  if (frame_.size() < 6 || std::ssize(frame_) < 6 + byte_at(frame_, 4)) return {};

  const Bytes frame = std::exchange(frame_, {});
  if (frame[1] != 0 && byte_at(frame, 1) != address_) return {};
  const bool is_intact = parity_of(frame) == 0;
  const bool is_refused = !is_intact || naks_ > 0;
  if (!is_intact) object("bad checksum in " + to_hex(frame));
  if (is_intact && naks_ > 0) --naks_;
  if (is_refused) return reply(bytes_of({0, 0x15}));
  if (byte_at(frame, 2) != 0xFF || frame[3] != 1 || frame[4] == 0)
    return object("bad header in " + to_hex(frame));
  const ByteView body = ByteView(frame).substr(5, frame.size() - 6);
  if (body.starts_with("\x07\x02") && has("scroll_read_unanswered")) return {};
  Answer answer = execute(body);
  if (!answer && body[0] == 8 && has("invalid_row_reads_empty"))
    answer = Bytes(body.substr(1)) + Bytes(2, '\0');
  // Asking for a screen or row that is not there is how the numbering is probed.
  if (!answer && body[0] != 7 && body[0] != 8)
    object("the manual does not allow the message " + to_hex(body));
  return reply(bytes_of({body[0], answer ? 0 : 1}) + answer.value_or("") + '\x06');
}

Bytes Simulator::reply(const Bytes& body) const {
  const Bytes frame = bytes_of({0x01, 0xFF, address_, 1, static_cast<int>(body.size())}) + body;
  return frame + parity_of(frame);
}

Simulator::Answer Simulator::execute(ByteView body) {
  switch (body[0]) {
    case 1: return configure(body);
    case 2: return load_string(body);
    case 3:
    case 8: return access_row(body);
    case 7: return read_string(body);
    case 4:
      if (body.size() != 2 || byte_at(body, 1) > 2) return std::nullopt;
      running_ = body[1];
      for (Screen& screen : banks_.at(*running_).screens) screen.started = screen.string;
      ++starts_;
      return "";
    default: break;
  }
  if (body == "\x05") {
    running_.reset();
    return "";
  }
  if (body == "\x06") return read_configuration();
  if (body == "\x09")
    return bytes_of({1, 2, most_frames, most_frames, longest_string, longest_scroll >> 8,
                     longest_scroll, 3}) +
           "SIM";
  return std::nullopt;
}

Simulator::Answer Simulator::configure(ByteView body) {
  if (body.size() < 8 || std::ssize(body) != 6 + 2 * byte_at(body, 4)) return std::nullopt;
  const int display = byte_at(body, 3);
  Bank bank{byte_at(body, 5)};
  if (byte_at(body, 1) != panel_.width || byte_at(body, 2) != panel_.height || display > 2 ||
      bank.frames < 1 || bank.frames > 2 || bank.frames * byte_at(body, 4) > most_frames) {
    return std::nullopt;
  }
  const std::size_t rows = bank.frames * panel_.height;
  for (std::size_t at = 6; at < body.size(); at += 2) {
    bank.screens.push_back({.duration = byte_at(body, at) * 256 + byte_at(body, at + 1),
                            .colors = Bytes(rows, '\0'),
                            .bits = std::vector(rows, Bytes((panel_.width + 7) / 8, '\0'))});
  }
  if (display == 2 && bank.screens[0].duration < 25)
    object("scrolling in steps under 25 ms looks bad");
  stored_writes_ += display == 0 ? 1 : 0;
  if (has("configure_erases_all")) banks_[1] = banks_[2] = {};
  banks_[display] = std::move(bank);
  return "";
}

Simulator::Screen* Simulator::screen_at(int display, int number) {
  const int index = display == 2 ? 0 : number - base();
  return display <= 2 && index >= 0 && index < std::ssize(banks_[display].screens)
             ? &banks_[display].screens[index]
             : nullptr;
}

Simulator::Answer Simulator::load_string(ByteView body) {
  Screen* screen = body.size() >= 7 ? screen_at(byte_at(body, 2), byte_at(body, 3)) : nullptr;
  if (screen == nullptr) return std::nullopt;
  if (body[1] == 0 && has("refuses_font_0")) return std::nullopt;
  const int length = byte_at(body, 6);
  if (byte_at(body, 4) != banks_[byte_at(body, 2)].frames || byte_at(body, 5) != panel_.height ||
      body.size() != 7 + length + screen->colors.size() ||
      length > (body[2] == 2 ? longest_scroll : longest_string)) {
    return std::nullopt;
  }
  const ByteView characters = body.substr(7, length);
  const auto is_control = [](unsigned char code) {
    return code < 0x20 || code == 0x7F || (code > 0x80 && code < 0xA0);
  };
  if (std::ranges::any_of(characters, is_control)) return std::nullopt;
  screen->string = characters;
  screen->font = byte_at(body, 1);
  screen->colors = body.substr(7 + length);
  ++(body[2] == 0 ? stored_writes_ : paints_);
  return "";
}

Simulator::Answer Simulator::access_row(ByteView body) {
  Screen* screen =
      body.size() >= 5 && body[1] != 2 ? screen_at(byte_at(body, 1), byte_at(body, 2)) : nullptr;
  if (screen == nullptr) return std::nullopt;
  const int frame = byte_at(body, 3) - base();
  const int row = byte_at(body, 4) - base();
  if (frame < 0 || frame >= banks_[byte_at(body, 1)].frames || row < 0 || row >= panel_.height)
    return std::nullopt;
  const std::size_t index = frame * panel_.height + row;
  Bytes& bits = screen->bits[index];
  if (body[0] == 8)
    return Bytes(body.substr(1, 4)) + screen->colors[index] + static_cast<char>(bits.size()) + bits;
  if (body.size() != 7 + bits.size() || std::cmp_not_equal(byte_at(body, 6), bits.size()))
    return std::nullopt;
  screen->string.reset();
  screen->colors[index] = body[5];
  bits = body.substr(7);
  stored_writes_ += body[1] == 0 ? 1 : 0;
  return "";
}

Simulator::Answer Simulator::read_configuration() const {
  Bytes data = bytes_of({has("reports_no_size") ? 0 : panel_.width, panel_.height,
                         static_cast<int>(banks_[0].screens.size()),
                         static_cast<int>(banks_[1].screens.size()),
                         banks_.at(running_.value_or(0)).frames});
  for (const int display : {0, 1}) {
    for (const Screen& screen : banks_.at(display).screens)
      data += bytes_of({screen.duration / 256, screen.duration});
  }
  return data;
}

Simulator::Answer Simulator::read_string(ByteView body) {
  const Screen* screen = body.size() == 3 ? screen_at(byte_at(body, 1), byte_at(body, 2)) : nullptr;
  if (screen == nullptr && has("invalid_screen_has_no_string"))
    return Bytes(body.substr(1)) + bytes_of({0, 0, 0, 0xFF});
  if (screen == nullptr || (body[1] == 2 && has("scroll_read_refused"))) return std::nullopt;
  return Bytes(body.substr(1)) + bytes_of({banks_[byte_at(body, 1)].frames, panel_.height}) +
         screen->colors +
         bytes_of(
             {screen->font, screen->string ? static_cast<int>(screen->string->size()) : 0xFF}) +
         screen->string.value_or("");
}

text::Markup Simulator::markup_of(const Screen& screen) const {
  int leds = 0;
  for (const unsigned char color : screen.colors) leds |= color >> 6;
  std::u32string characters;
  const bool waits = screen.string && running_ != 0 && has("string_needs_start");
  for (const unsigned char code :
       waits ? screen.started.value_or("") : screen.string.value_or("(bitmap)"))
    characters += panel_.charset.character_at(code);
  if (screen.font == 0 && has("font_0_is_blank")) characters.clear();
  if (running_ != 2 && has("wide_font")) characters = characters.substr(0, panel_.width / 8);
  text::Line line{.align = text::Align::left, .scroll = running_ == 2};
  if (leds != 0)
    line.append(trim(text::encode(characters)), {.color = static_cast<text::Color>(leds - 1)});
  return {.lines = {line}};
}

std::vector<text::Markup> Simulator::pages(TimePoint /*now*/) const {
  std::vector<text::Markup> pages;
  if (!running_) return pages;
  bool has_blank = false;
  for (const Screen& screen : banks_.at(*running_).screens) {
    text::Markup markup = markup_of(screen);
    has_blank = has_blank || markup.lines[0].spans.empty();
    if (screen.duration > 0 && !markup.lines[0].spans.empty()) pages.push_back(std::move(markup));
  }
  // To the eye, a screen that takes turns with a blank one flashes.
  if (has_blank && pages.size() == 1) pages[0].lines[0].spans[0].style.flash = true;
  return pages;
}

text::Picture Simulator::picture(TimePoint now) const {
  text::Picture face(panel_.width, panel_.height);
  const std::vector<Screen> none;
  const std::vector<Screen>& screens = running_ ? banks_.at(*running_).screens : none;
  const int round =
      std::accumulate(screens.begin(), screens.end(), 0,
                      [](int sum, const Screen& screen) { return sum + screen.duration; });
  auto into_round = now.time_since_epoch() / 1ms % std::max(round, 1);
  auto screen = screens.begin();
  for (; screen != screens.end() && into_round >= screen->duration; ++screen)
    into_round -= screen->duration;
  if (screen == screens.end()) return face;
  if (screen->string) return text::render(markup_of(*screen), panel_, now.time_since_epoch());
  for (int row = 0; row < std::ssize(screen->bits); ++row) {
    for (int x = 0; x < panel_.width; ++x) {
      if ((byte_at(screen->bits[row], x / 8) & 0x80 >> x % 8) != 0)
        face.at(x, row % panel_.height) |= byte_at(screen->colors, row) >> 6;
    }
  }
  return face;
}

Json Simulator::inspect() const {
  return {{"running", running_ ? Json(*running_) : Json()},
          {"stored_screens", banks_[0].screens.size()},
          {"transient_screens", banks_[1].screens.size()},
          {"stored_writes", stored_writes_},
          {"paints", paints_},
          {"starts", starts_}};
}

}  // namespace signgate::ald118
