import selgraph as sg

cortex = sg.datasets.simulate_cortex()  # simulated; load_aomic() gives real brains
res = sg.SelectiveGraphModel(cortex.data, communities=cortex.lobes).fit(seed=1)
print(res.summary(max_edges=4))
print(res.t_test("NS[precentral_L] - NS[parahippocampal_R]"))
