<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.85" alphaBand="-1">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          {%- for class in classes %}
          <item value="{{ class.up_to }}" color="{{ class.colour }}" alpha="{{ class.alpha }}" label="{{ class.label }}"/>
          {%- endfor %}
          <rampLegendSettings useContinuousLegend="0"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
