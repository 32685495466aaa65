"""One device map on every sign protocol, and points between devices."""

from harness import wait_for

MODELS = ["inview-p44", "alpha-4000", "titan", "ald118", "alpha-classic", "betabrite"]

MAP = """
x-press: &press
  variables:
    count: {topic: plant/count}
  messages:
    run: {text: "<green>Parts {count}"}
    hot: {text: "<yellow>HOT", priority: medium, when: {from: plc.oven, above: 240}}
    jam: {text: "<red><flash>JAM", priority: high, when: {topic: plant/jam}}
"""


def test_one_map_gives_the_same_text_and_priorities_on_every_protocol(site):
    buses = "".join(f'  {m}: {{port: "@/{m}", baud: 9600}}\n' for m in MODELS + ["panel"])
    devices = "".join(f"  {m}: {{<<: *press, bus: {m}, model: {m}}}\n" for m in MODELS)
    devices = devices.replace("model: betabrite", "model: betabrite, allow: [clear_memory]")
    plc = "  plc: {bus: panel, model: mitsubishi-alpha2, points: {oven: {address: CW3}}}\n"
    client, sim = site.start(f"{MAP}buses:\n{buses}devices:\n{devices}{plc}")

    def all_show(text):
        for model in MODELS:
            sim.shows(text, device=model)

    all_show("Parts --")
    client.publish("plant/count", "12.05")
    all_show("Parts 12.05")
    for model in MODELS:
        wait_for(lambda: client.state(model).get("text") == "Parts 12.05", model)
    client.publish("plant/jam", "1")
    all_show("JAM")
    sim.order("set plc CW3 250")
    client.sees("sg/plc/point/oven", "250")
    all_show("JAM")
    client.publish("plant/jam", "0")
    all_show("HOT")

    site.broker.stop()
    sim.order("set plc CW3 20")
    all_show("Parts 12.05")
    assert sim.objections == []
