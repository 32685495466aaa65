# The next four orders, from one payload of the MES, such as
# {"orders": [{"id": "A-1041", "customer": "Nordwerk", "qty": 1200}]}
buses:
  line1: {port: /dev/ttyUSB0}
devices:
  board:
    bus: line1
    model: inview-p94
    partition: 400
    messages:
      queue:
        each: {topic: mes/queue, path: orders}
        fields: {qty: {type: number}}
        limit: 4
        text: "{index}.<tab 16>{id}<tab 66>{customer}<tab 192>{qty:7,}"
        join: {with: "\n", text: "<yellow>{items}"}
        empty: "<green>No orders are waiting"
