# Every parameter that the notebooks of 0.2.0 and 0.3.0 took, as in a file for papermill -f.
gajalakshmi: {demand: 400, production_rate: 1500, buyer_order_cost: 29, vendor_setup_cost: 300, buyer_holding_cost: 1.5,
  vendor_holding_cost: 0.2, backorder_cost: 0.2, fixed_backorder_cost: 20, shipments: 3, stockout_time: 0.113,
  raw_material_holding_cost: null, fuzzy_buyer_order_cost: null, fuzzy_vendor_setup_cost: null, fuzzy_buyer_holding_cost: null,
  fuzzy_vendor_holding_cost: null, fuzzy_backorder_cost: null, fuzzy_fixed_backorder_cost: null, output_dir: null}
kaur: {order_cost: 5000, price: 100, demand_scale: 50, price_elasticity: 0.05, rented_deterioration_cost: 48,
  owned_deterioration_cost: 50, backorder_cost: 50, rented_holding_cost: 50, owned_holding_cost: 35,
  rented_deterioration_rate: 0.1, owned_deterioration_rate: 0.2, unit_cost: 95, capacity: 100, fuzzy_demand_scale: null,
  fuzzy_price_elasticity: null, fuzzy_price: null, fuzzy_owned_deterioration_rate: null, fuzzy_rented_deterioration_rate: null,
  fuzzy_rented_holding_cost: null, fuzzy_owned_holding_cost: null, output_dir: null}
mittal:
  demand: 8000
  holding_rate: 0.18
  retailer_order_cost: 150
  manufacturer_setup_cost: 450
  retailer_unit_cost: 140
  manufacturer_unit_cost: 100
  fuzzy_demand: [6000, 8000, 9000]
  output_dir: null
singh: {demand: 12000, production_rate: 20000, deterioration_rate: 0.01, producer_setup_cost: 8000,
  distributor_order_cost: 400, retailer_order_cost: 80, producer_holding_cost: 20, distributor_holding_cost: 35,
  retailer_holding_cost: 150, producer_deterioration_cost: 100, distributor_deterioration_cost: 150,
  retailer_deterioration_cost: 200, fuzzy_production_rate: null, fuzzy_demand: null, output_dir: null}
tu:
  demand: [300, 450, 700]
  production_rate: 12000
  buyer_order_cost: 100
  buyer_holding_rate: 0.2
  price: 25
  vendor_setup_cost: 2000
  vendor_order_cost: 100
  vendor_holding_rate: 0.2
  vendor_unit_cost: 20
  buyer_share: null
  scenario: integrated
  fuzzy_demand: null
  output_dir: null
