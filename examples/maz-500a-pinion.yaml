# The two supports of the MAZ-500A final-drive pinion, from GOST 27.301-83 appendix 2 §3.
# Illustrative: the target, its equal sharing, and the element diameter (any up to 25.4 mm gives the same life).
name: MAZ-500A pinion supports
target: {reliability: 0.9, at: 300000 km}
method: equal
root:
  id: pinion
  children:
    - id: support-1
      life: &support
        type: vehicle_bearing
        kind: roller
        element_diameter: 20 mm
        vehicle_class: truck
        mileage_factor: 0.004
        revolutions_per_km: 2248
        dynamic_rating: 137.65 kN
        load: 102894 N
    - id: support-2
      life: {<<: *support, dynamic_rating: 41.0 kN, load: 43997 N}
