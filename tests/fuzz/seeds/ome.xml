<OME><Image><Pixels DimensionOrder="XYCZT" SizeC="2" SizeZ="3" SizeT="1" PhysicalSizeX="2"><Channel SamplesPerPixel="1"/></Pixels></Image></OME>
