#include "families/titan/codec.hpp"
#include "families/titan/driver.hpp"
#include "families/titan/formats.hpp"
#include "text/markup.hpp"

namespace signgate::titan {
namespace {

class Verifier {
 public:
  Verifier(const config::Device& device, device::VerifySession& session)
      : session_(session), address_(*device.address), size_(device.size.value_or(usual_size)) {}

  Result<> run() {
    if (address_ == broadcast_address)
      return bad_argument("give the sign's own address, as a broadcast gets no reply");
    if (!session_.announce(
            "This shows test texts as the live message, and leaves the display blank. "
            "It uses no slots, and erases nothing."))
      return device::called_off();
    const Request channel{Code::channel};
    const auto first = exchange(channel, "read the channel");
    if (!first) return device::no_answer();
    if (const auto data = decode_reply(*first); !data) return fail(data.error());
    check_characters_ = check_characters_in(*first, channel);
    find_size();
    find_longest_message();
    look_at_texts();
    try_contacts();
    exchange({Code::clear}, "clear the display");
    return {};
  }

 private:
  std::optional<Bytes> exchange(const Request& request, std::string meaning) {
    return session_.exchange({.request = encode(address_, request),
                              .meaning = std::move(meaning),
                              .match = reply_to(address_, request),
                              .longest_reply = longest_reply_to(request)});
  }

  /// Nothing if it is refused, too.
  std::optional<Bytes> ask(const Request& request, std::string meaning) {
    const auto reply = exchange(request, std::move(meaning));
    const auto data = reply ? decode_reply(*reply) : device::no_answer();
    if (!data) return std::nullopt;
    return data->substr(0, data->size() - std::min(check_characters_, data->size()));
  }

  int ask_number(const Request& request, std::string meaning) {
    return read_digits(ask(request, std::move(meaning)).value_or(""), 16).value_or(0);
  }

  bool show(std::string_view markup) {
    const text::Panel panel = panel_of(size_, true);
    const text::Markup page = arranged(panel, text::parse_markup(markup).value(), std::nullopt);
    return ask({Code::display, 0, encode_message(panel, page, std::nullopt, {for_ever_})},
               "display")
        .has_value();
  }

  void find_size() {
    const auto switches = read_digits(ask({Code::switches}, "read the switches").value_or(""), 16);
    if ((switches.value_or(0) & 0x40) != 0)
      session_.need("colors", false, "Its switches say that it is red only");
    const auto bounds = size_in_bounds(ask({Code::bounds}, "read the bounds").value_or(""));
    if (!bounds && !switches)
      return session_.leave_unsettled("its size: count its pixels, and give 'size'");
    size_ =
        bounds ? *bounds : config::Size{32 * ((*switches & 7) + 1), 8 * ((*switches >> 3 & 3) + 1)};
    if (!bounds || size_.width != usual_size.width || size_.height != usual_size.height)
      session_.need("size", fmt::format("{}x{}", size_.width, size_.height),
                    bounds ? "Its bounds give its size" : "Its switches give its size");
  }

  void find_longest_message() {
    constexpr int usual = 240;
    const auto takes = [&](int bytes) {
      return ask({Code::display, 0, "8000000000" + Bytes(bytes - 2, ' ')}, "display blanks")
          .has_value();
    };
    if (takes(usual)) return;
    int taken = 20;
    for (int refused = usual; refused - taken > 1;) {
      const int middle = (taken + refused) / 2;
      (takes(middle) ? taken : refused) = middle;
    }
    session_.need("longest_message", taken, "It refuses long messages");
  }

  void look_at_texts() {
    show("TEST 1");
    if (session_.has_person()) session_.wait(3s);
    if (session_.sees("TEST 1") == false)
      session_.need("for_ever", for_ever_ = 65535, "A display time of 0 is not for ever");
    if (!show("A~B") || session_.sees("A~B") == false)
      session_.need("tilde", false, "It does not draw a tilde");
    const std::string full = "[" + std::string(size_.width / 8 - 2, '8') + "]";
    if (size_.height > 8 && show(full) && session_.sees(full, "all of it at once") == false)
      session_.need("format", 1, "Its large characters are wider than expected");
    if (!session_.has_person())
      session_.leave_unsettled("how long a message stays, and how wide its characters are");
  }

  void try_contacts() {
    session_.asks_to(device::Question::Kind::close_contact,
                     "If you use its contacts, close one and keep it closed. Is one closed?");
    const int all = ask_number({Code::contacts, all_contacts}, "read the contacts");
    int forwards = 0;
    int backwards = 0;
    for (int contact = 0; contact < 8; ++contact) {
      if (ask_number({Code::contacts, contact}, "read one contact") == 0) continue;
      forwards |= 1 << contact;
      backwards |= 0x80 >> contact;
    }
    if (forwards == backwards)
      return session_.leave_unsettled("the order of its contacts, as none was closed");
    if (all == backwards)
      session_.need("contact_order", "reversed", "It lists its contacts the other way round");
  }

  device::VerifySession& session_;
  int address_;
  config::Size size_;
  std::size_t check_characters_ = 0;
  int for_ever_ = 0;
};

}  // namespace

Result<> verify(const config::Device& device, device::VerifySession& session) {
  return Verifier(device, session).run();
}

}  // namespace signgate::titan
